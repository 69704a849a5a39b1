// Values under the pointer, curves switched by the legend, and selectors for swept parameters.
// The page is complete without this. What the reader chose is kept here, so that it outlives a live reload.
const emcouple = (() => {
  "use strict";
  const SVG = "http://www.w3.org/2000/svg";
  const PREFIXES = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
  const choices = new Map();
  const readout = Object.assign(document.createElement("div"), { className: "readout", hidden: true });

  function dataOf(panel) {
    panel.data ??= JSON.parse(panel.querySelector("script").textContent);
    return panel.data;
  }

  function pointsOf(text) {
    const numbers = text ? text.split(" ").map((word) => Number(word.replace("inf", "Infinity"))) : [];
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

  function showValues(panel, event) {
    clearPointer();
    const [svg, { plot }] = [panel.querySelector("svg"), dataOf(panel)];
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const [[left, top], [right, bottom]] = plot.area;
    if (at.x < left - 60 || at.x > right + 60 || at.y < top || at.y > bottom) return;
    const elements = panel.querySelectorAll(".series");
    const shown = plot.series.filter((series, index) => !series.guide && !elements[index].matches(".off, .faint:not(.chosen)"));
    const distance = (point) => Math.abs(pixel(plot, point)[0] - at.x);
    const hits = shown.flatMap((series) =>
      series.curves.flatMap((curve) => {
        curve.points ??= pointsOf(curve[1]);
        const nearest = (best, point) => (distance(point) < distance(best) ? point : best);
        return curve.points.length ? [{ name: curve[0], colour: series.colour, point: curve.points.reduce(nearest) }] : [];
      }),
    );
    if (!hits.length) return;
    const closest = hits.reduce((best, hit) => (distance(hit.point) < distance(best.point) ? hit : best)).point;
    const marks = shape(svg, "g", { class: "pointer", "pointer-events": "none" });
    shape(marks, "path", { d: `M${pixel(plot, closest)[0]} ${top}V${bottom}`, stroke: "#5c636a", "stroke-width": 7 });
    readout.replaceChildren(Object.assign(document.createElement("b"), { textContent: format(plot.x, closest[0]) }));
    for (const { name, colour, point } of hits.slice(0, 16)) {
      const [cx, cy] = pixel(plot, point);
      if (cy >= top && cy <= bottom) shape(marks, "circle", { cx, cy, r: 35, fill: colour });
      const [row, swatch] = [readout.appendChild(document.createElement("div")), document.createElement("i")];
      swatch.style.background = colour;
      // A thinned curve may have no point at the very same x.
      const where = point[0] === closest[0] ? "" : ` at ${format(plot.x, point[0])}`;
      row.append(swatch, `${name}: ${format(plot.y, point[1])}${where}`);
    }
    readout.hidden = false;
    const flipped = event.clientX + 24 + readout.offsetWidth > innerWidth;
    readout.style.left = `${Math.max(0, flipped ? event.clientX - 16 - readout.offsetWidth : event.clientX + 16)}px`;
    readout.style.top = `${Math.min(event.clientY + 12, innerHeight - readout.offsetHeight - 4)}px`;
  }

  function apply(section, { hidden, selected }) {
    const fits = (key) => key.every(([name, value]) => (selected.get(name) || value) === value);
    for (const panel of section.querySelectorAll(".panel")) {
      const { key, plot } = dataOf(panel);
      panel.hidden = !fits(key);
      panel.querySelectorAll(".series").forEach((element, index) => {
        const series = plot.series[index];
        element.classList.toggle("off", hidden.has(series.label) || !fits(series.key));
        element.classList.toggle("chosen", series.key.some(([name]) => selected.get(name)));
      });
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

  function enhance() {
    document.body.append(readout);
    clearPointer();
    document.querySelectorAll(".output").forEach((section, index) => {
      const id = section.id || index;
      const choice = choices.get(id) ?? { hidden: new Set(), selected: new Map() };
      choices.set(id, choice);
      addSelectors(section, choice);
      for (const entry of section.querySelectorAll(".block:has(.series) .entry")) {
        entry.setAttribute("role", "button");
        entry.setAttribute("tabindex", 0);
        entry.onclick = () => {
          if (!choice.hidden.delete(entry.dataset.label)) choice.hidden.add(entry.dataset.label);
          apply(section, choice);
        };
        entry.onkeydown = (event) => event.key === "Enter" && entry.onclick();
      }
      for (const panel of [...section.querySelectorAll(".panel")].filter((panel) => dataOf(panel).plot)) {
        panel.onpointermove = (event) => showValues(panel, event);
        panel.onpointerleave = clearPointer;
      }
      apply(section, choice);
    });
  }

  enhance();
  return { enhance, dataOf, pointsOf, pixel, shape };
})();
