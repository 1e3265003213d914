"""Functions with their arguments: inv(A), np.linalg.solve(A, b), A.dot(b), tr A, ∇V and ∑."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import takewhile

from ..names import pieces
from ..questions import Reading
from . import functions
from .items import Item, Source, at, cut, levels, spelled

_ENDS_A_TERM = ("+", "-", "=", ",", ";", "&", "\\\\")

_GLUED = re.compile(r"(tr|det)[A-Z]+")


class Calls:
    def __init__(self, source: Source, known: Collection[str]) -> None:
        self._source, self._known = source, known

    def read(self, items: list[Item]) -> list[Item]:
        result: list[Item] = []
        waiting = items[::-1]
        while waiting:
            item = self._without_module(waiting.pop(), waiting)
            if item.is_sign(".") and at(waiting, len(waiting) - 1).kind == "name":
                result.append(self._attribute(item, waiting))
            elif item.kind == "name" and item.name.key not in self._known:
                result.append(self._word(item, waiting))
            elif item.kind == "command":
                result.append(self._operator(item, waiting))
            elif item.kind == "call":
                result.append(self._fraction(item, waiting))
            elif item.is_group("<"):
                result.append(self._call("inner", item, item))
            else:
                if item.is_sign("/"):
                    self._refuse_differential(result[-2:], waiting[:-3:-1], item)
                item.inside = self.read(item.inside)
                result.append(item)
        return result

    def _without_module(self, item: Item, waiting: list[Item]) -> Item:
        while item.text in functions.MODULES and len(waiting) > 1 and waiting[-1].is_sign("."):
            if waiting[-2].kind != "name":
                break
            waiting.pop()
            variable = item.text == "self"
            item = replace(waiting.pop(), start=item.start, gap=item.gap)
            known = self._is_in_module(item)
            if not (variable or item.text in functions.MODULES or known):
                raise self._unknown(item)
        return item

    def _is_in_module(self, item: Item) -> bool:
        return functions.is_known(item.name.key)

    def _unknown(self, item: Item) -> Exception:
        message = f"{self._source[item]} is not part of the notation. {self._source.offer}"
        return self._source.error(message, item)

    def _attribute(self, dot: Item, waiting: list[Item]) -> Item:
        word = waiting.pop()
        mark = Item("postfix", ".", dot.start, word.end)
        function = functions.KNOWN.get(word.name.key)
        if word.name.key in ("T", "I"):
            return replace(mark, value="T" if word.text == "T" else "inv")
        if function and waiting and waiting[-1].is_group("("):
            bracket = waiting.pop()
            arguments = self._arguments(bracket) if bracket.inside else []
            return replace(mark, end=bracket.end, inside=arguments, value=function)
        message = f"{self._source[mark]} is not part of the notation. For a product use *."
        raise self._source.error(message, mark)

    def _word(self, item: Item, waiting: list[Item]) -> Item:
        function = functions.KNOWN.get(item.name.key.lower())
        bracket = at(waiting, len(waiting) - 1)
        applied = bracket.kind == "group" and not bracket.is_group("‖", "<")
        if (
            function
            and applied
            and (function == "inv" or bracket.touches or not item.text.isupper())
        ):
            call = self._call(function, item, waiting.pop())
            self._refuse_squared_trace(call, bracket, at(waiting, len(waiting) - 1))
            return call
        if glued := _GLUED.fullmatch(item.name.stem):
            word, rest = glued[1], self._source[item].partition(glued[1])[2]
            lead = f"{self._source[item]} is not a function that the checker knows."
            raise self._source.ask(item, Reading(f"{word} of {rest}", f"{word}({rest})"), lead=lead)
        if function in ("trace", "det") and not item.text.isupper():
            return self._unbracketed(function, item, waiting)
        if function == "inv":
            raise self._source.error("inv needs round brackets, as in inv(A).", item)
        listed = item.name.stem in functions.UNSUPPORTED and item.name.stem not in ("re", "im")
        if listed or (function in ("sum", "norm", "eye") and item.text.islower()):
            raise self._unknown(item)
        return item

    def _refuse_squared_trace(self, call: Item, bracket: Item, after: Item) -> None:
        """Books write tr(A + B)² for the trace of the square, and programs for its own square."""
        power = after.kind == "postfix" and after.value not in ("T", "-T")
        if call.text == "trace" and power and not self._source.starred and bracket.inside[1:]:
            word, inner = self._source[call.start, bracket.start], self._source[bracket]
            mark = self._source[after]
            raise self._source.ask(
                (call.start, after.end),
                Reading("the trace of the power", f"{word}({inner}{mark})"),
                Reading("the power of the trace", f"({word}{inner}){mark}"),
            )

    def _unbracketed(self, function: str, item: Item, waiting: list[Item]) -> Item:
        """tr A and det A⁻¹. With a second factor it is unclear where the argument ends."""
        body = [waiting.pop()] if waiting and waiting[-1].kind == "name" else []
        while body and waiting and waiting[-1].kind == "postfix":
            body.append(waiting.pop())
        following = at(waiting, len(waiting) - 1)
        more = following.starts_operand and not functions.is_known(following.text)
        if not body or more:
            message = f"Put brackets around what {item.text} applies to, as in {item.text}(A*B)."
            raise self._source.error(message, item)
        return Item("call", function, item.start, body[-1].end, item.gap, [_argument(body)])

    def _call(self, function: str, word: Item, bracket: Item) -> Item:
        call = Item("call", function, word.start, bracket.end, word.gap)
        if function in ("eye", "zeros"):
            return replace(call, value=self._sizes(bracket))
        if function == "dot" and not self._source.numpy and word.text == "dot":
            call.text = "inner"  # MATLAB's
        if function == "cov" and word.text.lower().startswith("var"):
            call.value = "var"
        if function in ("allclose", "array_equal"):
            parts = cut(bracket.inside, ",")
            sides = parts[:2] + [part for part in parts[2:] if not _is_option(part)]
            if len(sides) > 2:
                raise self._source.error(f"{function} compares two sides. Use = for more.", call)
            return replace(call, inside=[_argument(self.read(part)) for part in sides if part])
        if function == "sum":
            body, *limits = cut(bracket.inside, ",")
            if len(limits) == 1 and len(limits[0]) == 1 and limits[0][0].is_group("("):
                limits = cut(limits[0][0].inside, ",")
            words = re.split(r"[,=:]|\.\.", ",".join(map(spelled, limits)))
            counter, first, last = words if len(words) == 3 else ("", "", "")
            call.value = functions.read_range(counter, first, last, call, self._source)
            bracket = replace(bracket, inside=body)
        if (
            function == "norm"
            and len(cut(bracket.inside, ",")) == 2
            and (kind := re.search(r",\s*(ord=)?(2|.fro.)\s*.$", self._source[bracket]))
        ):
            call.value = "2" if kind[2] == "2" else "F"
            bracket = replace(bracket, inside=cut(bracket.inside, ",")[0])
        if not bracket.is_group("(", "<", "{", "\\{") and _is_matrix(bracket):
            bracket = replace(bracket, text="(", inside=[bracket])
        return replace(call, inside=self._arguments(bracket))

    def _arguments(self, bracket: Item) -> list[Item]:
        parts = cut(bracket.inside, ",")
        if not all(parts):
            raise self._source.error("An argument is missing here.", bracket)
        return [_argument(self.read(part)) for part in parts]

    def _sizes(self, bracket: Item) -> list[str]:
        """The arguments of eye or zeros. One that is read off a matrix is left empty: it fits."""
        inside = bracket.inside
        if len(inside) == 1 and inside[0].is_group("("):
            inside = inside[0].inside
        sizes = []
        for part in cut(inside, ","):
            text = spelled(part)
            measured = re.fullmatch(r"(size|len|length|numel)\?|\w+\.shape\??", text)
            if not (measured or re.fullmatch(r"(\w+(\+\w+)*)?", text)):
                message = "A size is a letter, a number or a sum of those, as in eye(n)."
                raise self._source.error(message, bracket)
            sizes.append("" if measured else text)
        return sizes

    def _operator(self, item: Item, waiting: list[Item]) -> Item:
        if item.text == "sum":
            body = self._term(item, waiting)
            self._refuse_stray_counter(item, body, waiting)
            return Item("call", "sum", item.start, body.end, item.gap, [body], item.value)
        if item.text == "nabla" and item.value:
            return self._gradient(item, self._differentiated(item, waiting), item.value)
        if item.text == "nabla":
            body = self._term(item, waiting)
            names = (each.name for level in levels(body.inside) for each in level)
            letters = [name.label for name in names if name.stem in ("theta", "x", "w")] or [
                "theta"
            ]
            readings = [
                Reading(f"the gradient in {letter}", f"grad({self._source[body]}, {letter})")
                for letter in dict.fromkeys(letters)
            ]
            lead = "Say what the gradient is taken in."
            raise self._source.ask((item.start, body.end), *readings, lead=lead)
        ahead = waiting[:-6:-1]
        for length in range(3):  # ∂/∂θ V, ∂V/∂θ and ∂V'/∂θ
            slash, second, variable = (at(ahead, length + i) for i in range(3))
            if item.text == "partial" == second.text and slash.is_sign("/") and variable.text:
                del waiting[-length - 3 :]
                whole = replace(item, end=variable.end)
                body = (
                    _argument(self.read(ahead[:length]))
                    if length
                    else self._differentiated(whole, waiting)
                )
                return self._gradient(whole, body, [variable])
        raise self._unknown(item)

    def _refuse_stray_counter(self, sign: Item, body: Item, waiting: list[Item]) -> None:
        """In ∑ x_k + y_k the sum ends at the plus, and yet the counter goes on."""
        rest = list(takewhile(_may_be_summed, waiting[::-1]))
        if rest and rest[-1].kind == "sign":
            return
        names = (item.name for level in levels(rest) for item in level)
        if any(sign.value.counter in name.letters for name in names):
            source, end = self._source, rest[-1].end
            head, tail = source[sign.start, body.start], source[body.end, end]
            raise source.ask(
                (sign.start, end),
                Reading("the sum of all this", f"{head}({source[body]}{tail})"),
                Reading("the sum of the first term", f"({head}{source[body]}){tail}"),
            )

    def _fraction(self, item: Item, waiting: list[Item]) -> Item:
        above, below = (part.inside for part in item.inside)
        if spelled(above) == "d" and len(below) == 1 and pieces(below[0].name.stem)[:-1] == ["d"]:
            letter = replace(below[0].name, stem=below[0].name.stem[1:])
            below = [above[0], replace(below[0], name=letter)]
        sign = at(above, 0).text
        differential = (
            sign == "d" and "d" not in self._known and len(below) == 2 and below[1].kind == "name"
        )
        if (sign == "partial" or differential) and at(below, 0).text == sign and len(below) > 1:
            body = (
                _argument(self.read(above[1:]))
                if above[1:]
                else self._differentiated(item, waiting)
            )
            return self._gradient(item, body, below[1:])
        self._refuse_differential(above[:2], below[:2], item)
        for part in item.inside:
            part.inside = self.read(part.inside)
        return item

    def _refuse_differential(self, above: list[Item], below: list[Item], place: Item) -> None:
        """dV/dθ would otherwise be a quotient of products with the letter d."""
        first, second = at(below, 0), at(below, 1)
        split = first.text == "d" and second.kind == "name" and not first.name.parts
        joined = len(letters := pieces(first.name.stem)) == 2 and letters[0] == "d"
        unknown = joined and first.name.key not in self._known
        if (split or unknown) and any(pieces(item.name.stem)[:1] == ["d"] for item in above):
            message = "For a derivative write grad(V, theta). For a product with d, put * after it."
            raise self._source.error(message, place)

    def _gradient(self, sign: Item, body: Item, variable: list[Item]) -> Item:
        arguments = [body, _argument(variable)]
        return Item("call", "grad", sign.start, max(sign.end, body.end), sign.gap, arguments)

    def _differentiated(self, operator: Item, waiting: list[Item]) -> Item:
        """∇(f) g may be the gradient of f or of f g. In ∇(e)'(e) it can only be of the whole."""
        body = self._term(operator, waiting)
        first, *rest = body.inside
        marks = next((i for i, item in enumerate(rest) if item.kind != "postfix"), len(rest))
        transposed = any(item.value == "T" for item in rest[:marks])
        if (
            first.is_group("(", "[", "\\{")
            and rest[marks:]
            and not transposed
            and not rest[marks].is_sign("/")
        ):
            source, end = self._source, [first, *rest][marks].end
            sign, head, tail = (
                source[operator.start, first.start],
                source[first.start, end],
                source[end, body.end],
            )
            raise source.ask(
                (operator.start, body.end),
                Reading("the derivative of the first factor", f"({sign}{head}){tail}"),
                Reading("the derivative of the product", f"{sign}({head}{tail})"),
            )
        return body

    def _term(self, operator: Item, waiting: list[Item]) -> Item:
        """All that follows, up to the next plus, minus or equals sign."""
        body: list[Item] = []
        while waiting and not (
            waiting[-1].is_sign(*_ENDS_A_TERM) and at(body, len(body) - 1).ends_operand
        ):
            body.append(waiting.pop())
        if not body:
            raise self._source.error(f"{self._source[operator]} applies to nothing.", operator)
        if sum(item.kind == "command" for item in body) > 8:
            raise self._source.error("These are nested too deep. Name a part.", operator)
        return _argument(self.read(body))


def _may_be_summed(item: Item) -> bool:
    """Whether it comes before the next equals sign or sum."""
    inner = (each for level in levels([item]) for each in level)
    return not item.is_sign("=", ",", ";") and not any(each.text == "sum" for each in inner)


def _argument(items: list[Item]) -> Item:
    return Item("group", "argument", items[0].start, items[-1].end, inside=items)


def _is_matrix(bracket: Item) -> bool:
    """det[A, B; C, D] has one argument, and tr[A B] no columns."""
    return not bracket.is_group("[") or any(item.is_sign(";") for item in bracket.inside)


def _is_option(part: list[Item]) -> bool:
    """A tolerance, or a keyword argument. An exact identity meets any."""
    return not part or at(part, 1).is_sign("=") or [item.kind for item in part] == ["number"]
