// Values under the pointer, curves switched by the legend, selectors for swept parameters, and panels that fit the page.
// The page is complete without this. What the reader chose is kept here, so that it outlives a live reload.
const emcouple = (() => {
  "use strict";
  const SVG = "http://www.w3.org/2000/svg";
  const PREFIXES = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
  // A drawing has ten units for each pixel. These are the sizes of one panel, and of two side by side.
  const UNITS_PER_PIXEL = 10;
  const ENLARGED = { 1: [9000, 3700], 2: [4500, 2900] };
  const choices = new Map();
  const readout = Object.assign(document.createElement("div"), { className: "readout", hidden: true });
  const phone = matchMedia("screen and (max-width: 720px)");
  let isPrinting = false;

  function dataOf(panel) {
    panel.data ??= JSON.parse(panel.querySelector("script").textContent);
    return panel.data;
  }

  const numbersOf = (text) => (text ? text.split(" ").map((word) => Number(word.replace("inf", "Infinity"))) : []);

  function pointsOf(text) {
    const numbers = numbersOf(text);
    return numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]]));
  }

  function share(axis, value) {
    const scaled = axis.log ? (number) => Math.log(Math.max(number, 0)) : (number) => number;
    return Math.max(-4, Math.min(5, (scaled(value) - scaled(axis.low)) / (scaled(axis.high) - scaled(axis.low))));
  }

  function pixel({ area: [[left, top], [right, bottom]], x, y }, point) {
    return [left + share(x, point[0]) * (right - left), bottom + share(y, point[1]) * (top - bottom)];
  }

  function format(axis, value) {
    if (axis.words.length) return axis.words[value];
    if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
    const thousands = axis.prefixed && value ? Math.max(-5, Math.min(4, Math.floor(Math.log10(Math.abs(value)) / 3))) : 0;
    return `${Number((value / 1000 ** thousands).toPrecision(7))} ${PREFIXES[thousands + 5]}${axis.unit}`.trim();
  }

  function shape(parent, tag, attributes) {
    const element = parent.appendChild(document.createElementNS(SVG, tag));
    Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
    return element;
  }

  function clearPointer() {
    readout.hidden = true;
    document.querySelector(".pointer")?.remove();
  }

  const startReadout = (heading) => readout.replaceChildren(Object.assign(document.createElement("b"), { textContent: heading }));
  const addMarks = (svg) => shape(svg, "g", { class: "pointer", "pointer-events": "none" });

  // Each of these two gives whether there is anything to read at that place.
  function readCurves(svg, plot, at) {
    const [[left, top], [right, bottom]] = plot.area;
    if (at.x < left - 60 || at.x > right + 60 || at.y < top || at.y > bottom) return false;
    const elements = svg.querySelectorAll(".series");
    const shown = plot.series.filter((series, index) => !series.guide && !elements[index].matches(".off, .faint:not(.chosen)"));
    const distance = (point) => Math.abs(pixel(plot, point)[0] - at.x);
    const hits = shown.flatMap((series) =>
      series.curves.flatMap((curve) => {
        curve.points ??= pointsOf(curve[1]);
        const nearest = (best, point) => (distance(point) < distance(best) ? point : best);
        return curve.points.length ? [{ name: curve[0], colour: series.colour, point: curve.points.reduce(nearest) }] : [];
      }),
    );
    if (!hits.length) return false;
    const closest = hits.reduce((best, hit) => (distance(hit.point) < distance(best.point) ? hit : best)).point;
    const marks = addMarks(svg);
    shape(marks, "path", { d: `M${pixel(plot, closest)[0]} ${top}V${bottom}`, stroke: "#5c636a", "stroke-width": 7 });
    startReadout(format(plot.x, closest[0]));
    for (const { name, colour, point } of hits.slice(0, 16)) {
      const [cx, cy] = pixel(plot, point);
      if (cy >= top && cy <= bottom) shape(marks, "circle", { cx, cy, r: 35, fill: colour });
      const row = readout.appendChild(document.createElement("div"));
      shape(shape(row, "svg", { viewBox: "-1 -1 2 2" }), "circle", { r: 1, fill: colour });
      // A thinned curve may have no point at the very same x.
      const where = point[0] === closest[0] ? "" : ` at ${format(plot.x, point[0])}`;
      row.append(`${name}: ${format(plot.y, point[1])}${where}`);
    }
    return true;
  }

  function readMap(svg, { area: [[left, top], [right, bottom]], x, y, map }, at) {
    const stripAt = ({ edges }, part) => (part < 0 ? -1 : edges.findIndex((edge) => edge > part) - 1);
    const column = stripAt(map.x, (at.x - left) / (right - left));
    const row = stripAt(map.y, (at.y - bottom) / (top - bottom));
    map.numbers ??= numbersOf(map.values);
    const value = map.numbers[row * map.x.spans.length + column];
    const isNumber = value <= Infinity;
    if (column < 0 || row < 0 || !isNumber) return false;
    const [x0, x1] = [column, column + 1].map((edge) => left + map.x.edges[edge] * (right - left));
    const [y0, y1] = [row, row + 1].map((edge) => bottom + map.y.edges[edge] * (top - bottom));
    shape(addMarks(svg), "path", { d: `M${x0} ${y0}H${x1}V${y1}H${x0}Z`, fill: "none", stroke: "white", "stroke-width": 12 });
    const span = (axis, ends) => [...new Set(ends)].map((end) => format(axis, end)).join(" to ");
    startReadout(`${span(x, map.x.spans[column])}, ${span(y, map.y.spans[row])}`);
    readout.appendChild(document.createElement("div")).append(`${map.caption}: ${format(map.axis, value)}`);
    return true;
  }

  function showValues(panel, event) {
    clearPointer();
    const [svg, { plot }] = [panel.querySelector("svg"), dataOf(panel)];
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    if (!(plot.map ? readMap : readCurves)(svg, plot, at)) return;
    readout.hidden = false;
    const flipped = event.clientX + 24 + readout.offsetWidth > innerWidth;
    readout.style.left = `${Math.max(0, flipped ? event.clientX - 16 - readout.offsetWidth : event.clientX + 16)}px`;
    readout.style.top = `${Math.min(event.clientY + 12, innerHeight - readout.offsetHeight - 4)}px`;
  }

  // On a phone a panel takes the width of the page. Elsewhere, one or two that a selector has left grow to fill their row.
  function fitPanels(row) {
    const shown = [...row.querySelectorAll(".panel:not([hidden])")];
    const enlarged = shown.length < row.children.length ? ENLARGED[shown.length] : undefined;
    row.dataset.across = enlarged ? shown.length : "";
    for (const panel of shown.filter((panel) => dataOf(panel).plot)) {
      const [svg, { plot }] = [panel.querySelector("svg"), dataOf(panel)];
      const drawn = plot.drawn?.size ?? [svg.viewBox.baseVal.width, svg.viewBox.baseVal.height];
      const onPhone = [UNITS_PER_PIXEL * Math.max(300, row.clientWidth), Math.min(drawn[1], 3000)];
      refit(svg, plot, phone.matches && !isPrinting ? onPhone : (enlarged ?? drawn));
    }
  }

  // The curves before the last save, which watch mode leaves in a panel.
  function drawGhosts(panel, isShown) {
    const [{ plot }, curves] = [dataOf(panel), panel.querySelector(".curves")];
    panel.querySelector(".ghosts")?.remove();
    const ghosts = shape(curves, "g", { class: "ghosts", fill: "none", opacity: 0.35, "stroke-width": 17, "stroke-linecap": "round" });
    curves.prepend(ghosts);
    const step = (point, index, points) => {
      if (point[1] === Infinity) return "";
      const place = pixel(plot, point).map(Math.round);
      return index && points[index - 1][1] !== Infinity ? `L${place}` : `M${place}h0`;
    };
    for (const series of plot.ghosts.filter(isShown)) {
      for (const [, text] of series.curves) shape(ghosts, "path", { class: "ghost", stroke: series.colour, d: pointsOf(text).map(step).join("") });
    }
  }

  function apply(section, { hidden, selected }) {
    const fits = (key) => key.every(([name, value]) => (selected.get(name) || value) === value);
    const isShown = (series) => !hidden.has(series.label) && fits(series.key);
    const panels = [...section.querySelectorAll(".panel")];
    panels.forEach((panel) => (panel.hidden = !fits(dataOf(panel).key)));
    section.querySelectorAll(".panels").forEach(fitPanels);
    for (const panel of panels.filter((panel) => dataOf(panel).plot)) {
      const { plot } = dataOf(panel);
      panel.querySelectorAll(".series").forEach((element, index) => {
        element.classList.toggle("off", !isShown(plot.series[index]));
        element.classList.toggle("chosen", plot.series[index].key.some(([name]) => selected.get(name)));
      });
      if (plot.marked !== null) panel.querySelector(".peak")?.classList.toggle("off", !isShown(plot.series[plot.marked]));
      if (plot.ghosts) drawGhosts(panel, (series) => isShown(series) && !hidden.has(section.querySelector(".of-ghosts").dataset.label));
      // The readout takes the place of the tooltips.
      panel.querySelectorAll("path > title").forEach((title) => title.remove());
    }
    section.querySelectorAll(".entry[role]").forEach((entry) => entry.setAttribute("aria-pressed", !hidden.has(entry.dataset.label)));
  }

  function addSelectors(section, choice) {
    const axes = new Map();
    for (const { key, plot } of [...section.querySelectorAll(".panel")].map(dataOf)) {
      for (const [name, value] of [key, ...(plot?.series ?? []).map((series) => series.key)].flat()) {
        axes.set(name, (axes.get(name) ?? new Set()).add(value));
      }
    }
    const bar = Object.assign(document.createElement("div"), { className: "selectors" });
    for (const [name, values] of axes) {
      const [label, select] = [bar.appendChild(document.createElement("label")), document.createElement("select")];
      select.append(new Option("all", ""), ...[...values].map((value) => new Option(value.replace(`${name} = `, ""), value)));
      if (!values.has(choice.selected.get(name))) choice.selected.delete(name);
      select.value = choice.selected.get(name) ?? "";
      select.onchange = () => apply(section, { ...choice, selected: choice.selected.set(name, select.value) });
      label.append(name, select);
    }
    if (axes.size) section.querySelector("figure").before(bar);
  }

  function eachOutput(visit) {
    document.querySelectorAll(".output").forEach((section, index) => {
      const id = section.id || index;
      if (!choices.has(id)) choices.set(id, { hidden: new Set(), selected: new Map() });
      visit(section, choices.get(id));
    });
  }

  // A line must not break between a number and its unit. The file itself has plain spaces, so that it can be searched.
  function keepUnitsWithNumbers() {
    const beforeUnit = /(?<=\d) (?=(?:[fpnµmckMG]?(?:Hz|[VAWJFHSΩms])|dB[µm]?[VAW]?|Zc|[%λ]|\d{3})(?![\p{L}\d]))/gu;
    const texts = document.createTreeWalker(document.querySelector("main") ?? document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode;
      if (text.parentElement.closest("pre, code, svg, script, style")) continue;
      text.data = text.data.replace(beforeUnit, "\u00a0").replace(/ ([=<]) /g, "\u00a0$1\u00a0");
    }
  }

  function enhance() {
    keepUnitsWithNumbers();
    document.body.append(readout);
    clearPointer();
    eachOutput((section, choice) => {
      addSelectors(section, choice);
      for (const entry of section.querySelectorAll(".block:has(.series) .entry")) {
        entry.setAttribute("role", "button");
        entry.setAttribute("tabindex", 0);
        entry.onclick = () => {
          if (!choice.hidden.delete(entry.dataset.label)) choice.hidden.add(entry.dataset.label);
          apply(section, choice);
        };
        // Every other key keeps its meaning, so that Tab leaves the legend.
        entry.onkeydown = (event) => {
          if (event.key !== "Enter" && event.key !== " ") return;
          event.preventDefault();
          entry.onclick();
        };
      }
      for (const panel of [...section.querySelectorAll(".panel")].filter((panel) => dataOf(panel).plot)) {
        panel.onpointermove = (event) => showValues(panel, event);
        panel.onpointerleave = clearPointer;
      }
      apply(section, choice);
    });
  }

  function setPrinting(value) {
    isPrinting = value;
    eachOutput(apply);
  }

  addEventListener("resize", () => eachOutput(apply));
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  enhance();
  return { enhance, dataOf };
})();
