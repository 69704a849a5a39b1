// Gives a panel another size without scaling its text: on a phone, or when a selector leaves few panels.
// Everything between the axes is stretched, and everything outside them keeps its distance.
function refit(svg, plot, [width, height]) {
  plot.drawn ??= { markup: svg.innerHTML, area: plot.area, size: [svg.viewBox.baseVal.width, svg.viewBox.baseVal.height] };
  const { markup, area, size } = plot.drawn;
  if (svg.viewBox.baseVal.width === width && svg.viewBox.baseVal.height === height) return;
  const [moveX, moveY] = [width - size[0], height - size[1]].map((growth, axis) => (place) => {
    const share = (place - area[0][axis]) / (area[1][axis] - area[0][axis]);
    return Math.round(Number(place) + growth * Math.max(0, Math.min(1, share)));
  });
  const movePair = (pair, x, gap, y) => `${moveX(x)}${gap}${moveY(y)}`;
  const moves = {
    x: moveX,
    cx: moveX,
    y: moveY,
    cy: moveY,
    points: (text) => text.replace(/(-?\d+)(,)(-?\d+)/g, movePair),
    transform: (text) => text.replace(/(-?\d+)(, ?)(-?\d+)(?=\))/, movePair),
    d: (text) =>
      text
        .replace(/(-?\d+)( )(-?\d+)/g, movePair)
        .replace(/([HV])(-?\d+)/g, (step, kind, place) => kind + (kind === "H" ? moveX : moveY)(place)),
  };

  svg.innerHTML = markup;
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  plot.area = area.map(([x, y]) => [moveX(x), moveY(y)]);
  for (const element of svg.querySelectorAll("*")) {
    for (const [name, move] of Object.entries(moves)) {
      if (element.hasAttribute(name)) element.setAttribute(name, move(element.getAttribute(name)));
    }
  }
  const curves = svg.querySelector(".curves");
  if (curves) {
    const box = [curves.x, curves.y, curves.width, curves.height].map((length) => length.baseVal.value);
    curves.setAttribute("width", (box[2] += width - size[0]));
    curves.setAttribute("height", (box[3] += height - size[1]));
    curves.setAttribute("viewBox", box.join(" "));
  }

  if (plot.enlarged_ticks && width >= 2 * size[0]) redrawTicks(svg, plot);

  // The upright caption shrinks where the panel has become too low for it.
  const caption = svg.querySelector("text[transform]");
  const room = caption && 2 * Math.min(caption.getAttribute("y"), height - caption.getAttribute("y"));
  const length = caption?.getComputedTextLength();
  if (length > room) caption.style.fontSize = `${(parseFloat(getComputedStyle(caption).fontSize) * room) / length}px`;

  const labels = [...svg.querySelectorAll(".x-labels text")];
  labels.forEach((label) => label.setAttribute("x", Math.min(label.getAttribute("x"), width - label.getBBox().width / 2)));
  // Of labels that now touch, every second or third one stays.
  const boxes = labels.map((label) => label.getBBox());
  const touches = (stride) => boxes.some((box, index) => boxes[index + stride]?.x < box.x + box.width + 80);
  let stride = 1;
  while (touches(stride)) stride += 1;
  labels.forEach((label, index) => index % stride && label.remove());
}

// A thumbnail has too few ticks for a whole row.
function redrawTicks(svg, { area: [[left, top], [right, bottom]], enlarged_ticks: [xTicks, yTicks] }) {
  const xs = xTicks.map(([fraction]) => Math.round(left + fraction * (right - left)));
  const ys = yTicks.map(([fraction]) => Math.round(bottom + fraction * (top - bottom)));
  const lines = [...xs.map((x) => `M${x} ${top}V${bottom}`), ...ys.map((y) => `M${left} ${y}H${right}`)];
  [...svg.querySelectorAll(".grid")].at(-1).setAttribute("d", lines.join(""));
  for (const [name, ticks, places] of [["x", xTicks, xs], ["y", yTicks, ys]]) {
    const group = svg.querySelector(`.${name}-labels`);
    const model = group.firstElementChild;
    if (!model) continue;
    group.replaceChildren(...ticks.map(([, textContent]) => Object.assign(model.cloneNode(), { textContent })));
    places.forEach((place, index) => group.children[index].setAttribute(name, place));
  }
}
