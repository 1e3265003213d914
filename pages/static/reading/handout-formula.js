// @ts-nocheck
// Takes the place of formula.js in a handout, whose formulas were typeset when it was made.
const typeset = new Map([...document.getElementById("formulas").children].map((node) => [node.dataset.tex, node]));

export const formula = (tex) => typeset.get(tex).firstChild.cloneNode(true);
