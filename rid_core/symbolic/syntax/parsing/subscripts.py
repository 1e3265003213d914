"""Accents, subscripts and superscripts: words become names, and exponents become postfix items."""

import re
from collections.abc import Collection
from dataclasses import replace

from ..indices import COUNTING
from ..names import ACCENTS, IDENTIFIER, Name, is_letter, pieces
from ..questions import Reading
from . import functions
from .exponents import Exponents
from .formatting import refuse_prose
from .items import NOTHING, Item, Source, at, cut, spelled


class Scripts:
    def __init__(self, source: Source, known: Collection[str], bare: Collection[str]) -> None:
        """``bare`` has the words that stand anywhere in the texts."""
        self._source, self._known, self._bare = source, known, bare

    def read(self, items: list[Item]) -> list[Item]:
        result: list[Item] = []
        waiting = items[::-1]
        while waiting:
            item = waiting.pop()
            owner = next((old for old in reversed(result) if old.kind != "postfix"), NOTHING)
            last = at(result, len(result) - 1)
            if _is_sum_sign(item, waiting):
                result.append(self._limits(item, waiting))
            elif item.kind == "word":
                result += self._word(item, waiting)
            elif item.kind == "accent" or _is_digit_subscript(item, last):
                self._attach(item, last, waiting)
            elif (
                item.kind == "number"
                and item.touches
                and last.is_group("(", "‖")
                and item.text.isdigit()
            ):
                raise self._source.ask(
                    item, Reading("a power", f"^{item.text}"), Reading("a factor", f"*{item.text}")
                )
            elif item.is_sign("_"):
                self._subscript(item, owner, waiting)
                last.end = max(last.end, owner.end)
            elif item.is_sign("^", "**", ".^"):
                for mark in Exponents(self._source, self._known).read(item, owner, last, waiting):
                    result.append(replace(mark, inside=self.read(mark.inside)))
            elif item.is_sign("'") or (item.kind == "command" and item.text == "top"):
                result.append(replace(item, kind="postfix", value="T"))
            else:
                item.inside = self.read(item.inside)
                result.append(item)
        return result

    def _word(self, item: Item, waiting: list[Item]) -> list[Item]:
        if self._source.rule and self._source.rule.words is not None and not item.value:
            word = IDENTIFIER.match(self._source.text, item.start)
            if word and word[0] not in ACCENTS:
                while waiting and waiting[-1].start < word.end():
                    waiting.pop()
                name = self._source.rule.words.get(word[0]) or Name.of_identifier(word[0])
                return [replace(item, kind="name", text=word[0], name=name, end=word.end())]
        refuse_prose(item, self._source)
        following = at(waiting, len(waiting) - 1)
        if (
            item.text in ("hat", "tilde", "bar")
            and following.is_group("(")
            and len(following.inside) == 1
        ):
            (inner,) = self.read(waiting.pop().inside)  # hat(theta)
            if inner.kind != "name":
                raise self._source.error("An accent goes on one letter.", following)
            name = inner.name.with_part(item.text)
            return [replace(item, kind="name", name=name, end=following.end)]
        # In Kθ̂ or Py̅ the accent is on the last letter alone.
        head = "".join(pieces(item.text)[:-1])
        if following.kind == "accent" and head and not (is_letter(item.text) or item.value):
            middle = item.start + len(head)
            waiting.append(Item("word", item.text[len(head) :], middle, item.end))
            item = replace(item, text=head, end=middle)
        return [replace(item, kind="name", name=Name.of(item.text))]

    def _attach(self, item: Item, last: Item, waiting: list[Item]) -> None:
        following = at(waiting, len(waiting) - 1)
        # A PDF gives up θ̂ as ˆθ or as θˆ.
        loose = self._source[item] in "ˆ˜¯" and following.kind == "word" and following.touches
        apart = not item.touches and self._source[item] in "ˆ˜¯"
        if last.kind != "name" or apart or loose:
            message = "It is not clear which letter this accent is on. Write theta_hat, or θ̂."
            raise self._source.error(message, item)
        last.name, last.end = last.name.with_part(item.text), max(last.end, item.end)

    def _limits(self, sign: Item, waiting: list[Item]) -> Item:
        found = {}
        while waiting and waiting[-1].is_sign("_", "^") and len(waiting) > 1:
            script, argument = waiting.pop().text, waiting.pop()
            if script == "^" and argument.kind == "word" and len(argument.text) > 1:
                waiting.append(Item("word", argument.text[1:], argument.start + 1, argument.end))
                argument = replace(argument, text=argument.text[0], end=argument.start + 1)
            found[script] = spelled(argument.inside or [argument])
            sign.end = argument.end
        counter, _, first = found.get("_", "").partition("=")
        limits = functions.read_range(counter, first, found.get("^", ""), sign, self._source)
        return replace(sign, kind="command", text="sum", value=limits)

    def _subscript(self, sign: Item, owner: Item, waiting: list[Item]) -> None:
        following = at(waiting, len(waiting) - 1)
        if owner.name.stem == "lambda" and not (following.touches and following.starts_operand):
            owner.end = sign.end  # Python's lambda_
            return
        if not following.starts_operand and not following.is_sign("*"):
            raise self._source.error("A subscript is missing after this.", sign)
        argument = waiting.pop()
        if argument.is_group("{", "("):
            parts = [self._part(part, argument) for part in cut(argument.inside, ",")]
        else:
            parts = [self._unbraced(argument, owner, waiting)]
        owner.end = argument.end
        if owner.kind == "name":
            for part in parts:
                owner.name = owner.name.with_part(part)
        elif owner.is_group("‖") or owner.text == "nabla" or owner.kind == "number":
            owner.value = argument.inside or [replace(argument, text=parts[0])]
            if owner.text == "nabla":
                owner.value = self.read(owner.value)
        else:
            message = "A subscript goes on a name. The checker cannot pick entries or blocks."
            raise self._source.error(message, (sign.start, argument.end))

    def _part(self, items: list[Item], whole: Item) -> str:
        if len(items) > 1 and items[0].kind == "word" and all(_is_plain(each) for each in items):
            inner = self.read(items)  # a subscript with an accent or a subscript of its own
            if len(inner) == 1 and inner[0].kind == "name":
                return inner[0].name.key.replace("_", "")
        text = spelled([each for item in items for each in (item.inside or [item])])
        if text in ("+", "-", "*"):
            return {"+": "plus", "-": "minus", "*": "star"}[text]
        if not re.fullmatch(r"-?[A-Za-z0-9]+([-+|·][A-Za-z0-9]+)*", text) or any(
            item.is_group("(", "[") for item in items
        ):
            message = "A subscript can hold letters, digits, and an index such as k-1 or k|k-1."
            raise self._source.error(message, whole)
        return text.replace("·", "×")

    def _unbraced(self, argument: Item, owner: Item, waiting: list[Item]) -> str:
        """Take the subscript off the front of what follows: the k of K_kH_k, all of P_new."""
        if argument.is_sign("*"):
            return "star"
        if argument.kind not in ("word", "number", "command") or "." in argument.text:
            raise self._source.error("A subscript can hold letters and digits.", argument)
        if self._source[argument] != argument.text:  # a command, or a Greek letter
            return argument.text
        run = [argument]
        while waiting and self._continues(run[-1], waiting[-1]):
            run.append(waiting.pop())
        text, after = spelled(run), at(waiting, len(waiting) - 1)
        length = (
            len(pieces(text)[0])
            if owner.text == "nabla" and text.isalpha()
            else self._subscript_length(text, owner, after, (owner.start, run[-1].end))
        )
        argument.end = argument.start + length
        for piece in reversed(list(re.finditer("[0-9]+|[A-Za-z]+", text[length:]))):
            kind = "number" if piece[0].isdigit() else "word"
            waiting.append(
                Item(kind, piece[0], argument.end + piece.start(), argument.end + piece.end())
            )
        text = text[:length]
        if text in COUNTING and owner.kind == "name":
            return self._unbraced_index(argument, owner, waiting)
        return text

    def _continues(self, last: Item, item: Item) -> bool:
        plain = self._source[item] == item.text and item.text.isalnum()
        return item.kind in ("word", "number") and item.start == last.end and plain

    def _subscript_length(self, text: str, owner: Item, after: Item, place: tuple[int, int]) -> int:
        head = re.match("[0-9]+|.", text)
        assert head
        first, rest = head[0], text[head.end() :]
        whole = owner.name.with_part(text).key
        named = any(key == whole or key.startswith(whole + "_") for key in self._known)
        if not rest or rest[0].isdigit() or named or text in ACCENTS or is_letter(text):
            return len(text)
        for accent in ACCENTS:
            if text.startswith(accent) and text[len(accent)].isupper():
                return len(accent)
        letters = rest.rstrip("0123456789")
        scripted = after.touches and after.is_sign("_")
        if rest[0].isupper() and (not first.isupper() or (scripted and is_letter(letters))):
            return len(first)
        if not is_letter(letters) or not (first.isdigit() or first in COUNTING):
            return len(text)
        accented = after.kind == "accent" and self._source.numeric
        if scripted or accented or len(letters) > 1 or first.isdigit():
            return len(first)
        if letters in COUNTING or letters not in self._bare:
            return len(text)
        stem = self._source.text[place[0] : place[1] - len(text)]
        product = Reading("a product", f"{stem}{first}*{rest}")
        raise self._source.ask(place, product, Reading("one name", f"{stem}{{{text}}}"))

    def _unbraced_index(self, letter: Item, owner: Item, waiting: list[Item]) -> str:
        """Braces get lost in a paste: P_k|k-1 has one reading, and P_k-1 has two."""
        tail = re.compile(r"([-+−][0-9]+)?(\|[a-zN]([-+−][0-9]+)?)?(?![0-9.])")
        match = tail.match(self._source.text, letter.end)
        if not (match and match[0]):
            return letter.text[0]
        index = letter.text[0] + match[0].replace("−", "-")
        if match[2]:
            while waiting and waiting[-1].start < match.end():
                letter.end = waiting.pop().end
            return index
        scales = re.match(r"\s*[*·]|\s*[\w(\\]", self._source.text[match.end() :])
        if scales and match[0][1:] != "1":
            return letter.text[0]
        stem = self._source.text[owner.start : letter.start]
        raise self._source.ask(
            (owner.start, match.end()),
            Reading("an index", f"{stem}{{{index}}}"),
            Reading("a sum", f"{stem}{index[0]} {index[1]} {index[2:]}"),
        )


def _is_plain(item: Item) -> bool:
    return item.kind != "sign" or item.text == "_"


def _is_sum_sign(item: Item, waiting: list[Item]) -> bool:
    if item.kind == "command":
        return item.text == "sum"
    below = waiting[-2].inside if len(waiting) > 1 and waiting[-1].is_sign("_") else []
    return item.text in ("sum", "Sigma") and any(each.is_sign("=") for each in below)


def _is_digit_subscript(item: Item, last: Item) -> bool:
    """The 0 of P0."""
    digits = item.kind == "number" and item.text.isdigit() and item.touches
    return digits and last.kind == "name" and not last.name.sign and not last.font
