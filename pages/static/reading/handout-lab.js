// @ts-nocheck
// Runs inside a handout: every tab's figures, one below the other, under one time bar.
import { element } from "../shell/dom.js";
import { rich } from "../shell/maths.js";
import { Panels } from "../lab/panels.js";
import { Player } from "../lab/player.js";
import { Resting } from "../lab/resting.js";
import { restoring } from "../shell/packing.js";

const view = JSON.parse(document.querySelector('script[type="application/json"]').textContent, restoring);
const tabs = [...new Set(view.panels.map((panel) => panel.tab))];
const resting = new Resting(() => grids.flatMap((grid) => grid.plots).map((plot) => () => plot.settle()));
const grids = tabs.map(() => new Panels(null, () => resting.stir()));
const player = new Player(() => grids.forEach((grid) => grid.seek(player.clock)));

player.at = view.at;
player.load(view.playback);
player.showNumbers();
document.querySelector(".rid-lab").append(
  player.node,
  ...tabs.flatMap((tab, i) => [tabs.length > 1 ? element("h2", {}, tab) : "", grids[i].node]),
  element("p", { class: "caption" }, element("strong", { class: "warning" }, ...rich(view.warning)), " ", ...rich(view.caption)));
for (const grid of grids) grid.pins = view.pins;
tabs.forEach((tab, i) => grids[i].show(view.panels.filter((panel) => panel.tab === tab), player.clock));
document.querySelectorAll("[data-inline]").forEach((figure, i) => {
  const grid = new Panels(null, () => {});
  figure.prepend(grid.node);
  if (view.pictures[i].length) grid.show(view.pictures[i], { index: 0, count: 1 });
});
