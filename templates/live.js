// Added to served pages only. Waits for the next build, swaps the report in place, and leaves the old curves as ghosts.
(() => {
  "use strict";
  let { build, report } = JSON.parse(document.currentScript.dataset.state);
  const banner = document.body.appendChild(Object.assign(document.createElement("pre"), { id: "live-error", hidden: true }));
  banner.style.cssText =
    "position:fixed;z-index:9;inset:12px 12px auto;max-height:60vh;overflow:auto;margin:0 auto;max-width:976px;padding:14px 18px;" +
    "white-space:pre-wrap;text-indent:0;font:14px/1.4 ui-monospace,monospace;color:#fff;background:#3b0a12f2;border-radius:8px;box-shadow:0 4px 24px #0006";

  function showError(text) {
    banner.hidden = !text;
    banner.textContent = text;
  }

  // A house style may have left the script of the report out.
  const explorer = typeof emcouple === "undefined" ? null : emcouple;

  function panelsByPlace() {
    const panels = [...document.querySelectorAll(".output .panel")].filter((panel) => explorer?.dataOf(panel).plot);
    const place = (panel) => {
      const [section, { key, plot }] = [panel.closest(".output"), explorer.dataOf(panel)];
      const block = [...section.querySelectorAll(".block")].indexOf(panel.closest(".block"));
      return JSON.stringify([section.id, block, key, plot.x.unit, plot.y.unit]);
    };
    return new Map(panels.map((panel) => [place(panel), panel]));
  }

  // The report's script draws them, and switches them with their curves and with their entry in the legend.
  function addGhosts(panel, old) {
    const [{ plot }, block] = [explorer.dataOf(panel), panel.closest(".block")];
    const present = new Set(plot.series.flatMap((series) => series.curves.map((curve) => curve[1])));
    const changed = (series) => ({ ...series, curves: series.curves.filter((curve) => !present.has(curve[1])) });
    const ghosts = explorer.dataOf(old).plot.series.map(changed).filter((series) => series.curves.length);
    if (!ghosts.length || plot.map) return;
    plot.ghosts = ghosts;
    if (block.querySelector(".of-ghosts")) return;
    if (!block.querySelector(".legend")) block.insertAdjacentHTML("afterbegin", '<div class="legend"></div>');
    const sample = '<svg viewBox="0 0 26 12"><path d="M0 6H26" stroke="#5c636a" stroke-width="1.7" opacity="0.35"/></svg>';
    const entry = `<span class="entry of-ghosts" data-label="before the last save">${sample}before the last save</span>`;
    block.querySelector(".legend").insertAdjacentHTML("beforeend", entry);
  }

  async function reload() {
    const page = new DOMParser().parseFromString(await (await fetch(location.pathname, { cache: "no-store" })).text(), "text/html");
    const [main, fresh] = [document.querySelector("main"), page.querySelector("main")];
    if (!main || !fresh || (!explorer && page.querySelector(".output"))) return location.reload();
    const [before, scroll] = [panelsByPlace(), [scrollX, scrollY]];
    const closed = [...main.querySelectorAll("details")].map((details) => !details.open);
    document.title = page.title;
    document.querySelector("style")?.replaceWith(page.querySelector("style") ?? "");
    main.replaceWith(fresh);
    fresh.querySelectorAll("details").forEach((details, index) => (details.open = !(closed[index] ?? !details.open)));
    panelsByPlace().forEach((panel, place) => before.has(place) && addGhosts(panel, before.get(place)));
    explorer?.enhance();
    scrollTo(...scroll);
  }

  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  async function follow() {
    for (let first = true; ; first = false) {
      try {
        // A browser has few connections to one server, so hidden tabs do not keep one waiting.
        if (document.hidden) await pause(1000);
        const state = await (await fetch(`.live?seen=${first || document.hidden ? "" : build}`, { cache: "no-store" })).json();
        if (state.report !== report) await reload();
        ({ build, report } = state);
        showError(state.error);
      } catch {
        showError("emcouple watch has stopped. This page will follow again when it is back.");
        await pause(1000);
        build = "";
      }
    }
  }

  follow();
})();
