"""A rule's further functions, such as sqrt and np.clip, and NumPy's methods such as .reshape."""

import re
from dataclasses import replace

from ...names import Name
from .. import functions
from ..calls import Calls
from ..items import Item, at, cut, spelled
from ..survey import index_in

_MAY_LACK_BRACKETS = ("sqrt", "exp", "log", "sign", "tanh")
_IN_NUMPY = ("pi", "newaxis", "inf")
_OPTIONS = ("dtype", "keepdims", "copy")
"""Keyword arguments that do not change the numbers."""
_NORMS = {"1": "1", "inf": "infty", "Inf": "infty", "np.inf": "infty"}


class RuleCalls(Calls):
    def _is_in_module(self, item: Item) -> bool:
        known = item.text in functions.NUMERIC or item.text in _IN_NUMPY
        return known or super()._is_in_module(item)

    def _word(self, item: Item, waiting: list[Item]) -> Item:
        word = item.text.lower() if self._source.has_whole_words else item.name.key.lower()
        function, following = functions.NUMERIC.get(word), at(waiting, len(waiting) - 1)
        applied = following.is_group("(", "[", "{", "\\{", "|")
        if word == "sum" and applied and len(cut(following.inside, ",")) == 1:
            function = "total"
        if function and applied and (following.touches or not item.text.isupper()):
            waiting.pop()
            if following.text == "|":
                following = replace(following, text="(", inside=[following])
            return self._computing(function, item, following)
        if function in _MAY_LACK_BRACKETS and following.kind in ("name", "number"):
            return self._of_one_name(function, item, waiting)
        if word == "norm" and applied:
            body, *options = cut(following.inside, ",")
            kind = self._source[options[0][0].start, options[0][-1].end] if any(options) else ""
            if size := _NORMS.get(kind.removeprefix("ord=")):
                bracket = replace(waiting.pop(), text="‖", start=item.start, gap=item.gap)
                return replace(
                    bracket, inside=self.read(body), value=[replace(item, kind="word", text=size)]
                )
        if self._source.has_whole_words and not applied:  # a constant such as step or cov
            return item
        return super()._word(
            replace(item, name=Name(word))
            if functions.is_known(word) and self._source.has_whole_words
            else item,
            waiting,
        )

    def _unbracketed(self, function: str, item: Item, waiting: list[Item]) -> Item:
        if (
            function == "trace"
            and len(waiting) > 1
            and waiting[-2].is_group("(")
            and index_in(waiting[-2])
        ):
            return self._of_one_name(function, item, waiting)
        return super()._unbracketed(function, item, waiting)

    def _of_one_name(self, function: str, word: Item, waiting: list[Item]) -> Item:
        """√v(t) and sgn e. With a second factor, it is unclear where the argument ends."""
        body = [waiting.pop()]
        while waiting and (
            waiting[-1].kind == "postfix" or (waiting[-1].is_group("(") and index_in(waiting[-1]))
        ):
            body.append(waiting.pop())
        if at(waiting, len(waiting) - 1).starts_operand:
            message = f"Put brackets around what {function} applies to, as in {function}(a*b)."
            raise self._source.error(message, word)
        argument = Item("group", "argument", body[0].start, body[-1].end, inside=body)
        return Item("call", function, word.start, argument.end, word.gap, [argument])

    def _attribute(self, dot: Item, waiting: list[Item]) -> Item:
        word, bracket = waiting[-1], at(waiting, len(waiting) - 2)
        function = {**functions.NUMERIC, "sum": "total", "shape": "length"}.get(word.text)
        sized = function == "length"
        if not (function and (sized or bracket.is_group("("))):
            return super()._attribute(dot, waiting)
        if word.text == "size":
            return Item("postfix", ".", dot.start, waiting.pop().end, value=function)
        del waiting[-2:]
        if sized or word.text == "astype":
            bracket = replace(bracket, inside=[])
        call = self._computing(function, dot, bracket, method=True)
        return replace(call, kind="postfix", text=".", value=call.text)

    def _call(self, function: str, word: Item, bracket: Item) -> Item:
        return super()._call(function, word, self._without_options(bracket))

    def _computing(self, function: str, word: Item, bracket: Item, method: bool = False) -> Item:
        bracket = self._without_options(bracket)
        call = Item("call", function, word.start, bracket.end, word.gap)
        parts = cut(bracket.inside, ",")
        if parts[1:] and re.fullmatch(r"(np|numpy)\.a?(max|min)", self._source[word]):
            message = (
                "The second argument here is an axis. For two values, use np.maximum or np.minimum."
            )
            raise self._source.error(message, call)
        if function == "ones":
            return replace(call, value=self._sizes(bracket))
        if function == "zeros_like":
            return replace(call, text="zeros", value=[""])
        if function == "reshape":
            owners, sizes = (parts[:0], parts) if method else (parts[:1], parts[1:])
            if len(sizes) == 1 and at(sizes[0], 0).is_group("(", "["):
                sizes = cut(sizes[0][0].inside, ",")
            first, last = (spelled(at_end) for at_end in (sizes[:1] + sizes[-1:]) or ([], []))
            if not sizes or (len(sizes) > 1 and "1" not in (first, last)):
                message = "A rule can reshape only into a row or a column, as in reshape(-1, 1)."
                raise self._source.error(message, call)
            call.text = "row" if len(sizes) > 1 and last != "1" else "column"
            bracket = replace(bracket, inside=owners[0] if owners else [])
        elif function == "length":  # size(P, 1)
            bracket = replace(bracket, inside=parts[0])
        elif function in ("joined", "column_stack") and len(parts) == 1:
            listed = at(parts[0], 0)
            bracket = listed if listed.is_group("(", "[") and len(parts[0]) == 1 else bracket
        elif function == "diag" and bracket.is_group("["):
            bracket = replace(bracket, inside=[bracket])
        return replace(
            call, inside=self._arguments(bracket) if bracket.inside or not method else []
        )

    def _without_options(self, bracket: Item) -> Item:
        inside = bracket.inside
        for i, item in enumerate(inside):
            keyword = at(inside, i + 1).text in _OPTIONS and at(inside, i + 2).is_sign("=")
            if item.is_sign(",") and keyword:
                return replace(bracket, inside=inside[:i])
        return bracket
