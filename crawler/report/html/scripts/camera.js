// From the layout's units to the canvas's pixels.

const canvas = byId("map");
const camera = { width: 0, height: 0, zoom: 1, x: 0, y: 0, bounds: null, scaleX: 1, scaleY: 1 };
camera.toGo = 0; // after a new layout: how much of its way each node has yet to move

const MOST_STRETCH = 1.45; // a small map is stretched to fill the canvas
const WIDEST_SPACING = 130; // pixels between neighbours

// About how many pixels lie between neighbours.
const spacing = () => 1.9 * camera.zoom * Math.sqrt(camera.scaleX * camera.scaleY);

function measure() {
  const shown = [...state.members, ...state.outsiders];
  const span = (axis) =>
    shown.reduce(
      ([low, high], node) => [Math.min(low, node[axis]), Math.max(high, node[axis])],
      [0, 0],
    );
  const [[left, right], [top, bottom]] = [span("x"), span("y")];
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) =>
    Math.max(size, 100),
  );
  const margin = width < 500 ? 14 : 24;
  const across = Math.min((width - 2 * margin) / (right - left + 0.5), WIDEST_SPACING / 1.9);
  const down = Math.min((height - 2 * margin) / (bottom - top + 0.5), WIDEST_SPACING / 1.9);
  const stretch = state.members.length > 80 ? 1.12 : MOST_STRETCH;
  Object.assign(camera, {
    width,
    height,
    bounds: { left, right, top, bottom },
    scaleX: Math.min(across, down * stretch),
    scaleY: Math.min(down, across * stretch),
  });
}

// The camera for a new layout: on the same spot and as close as it was, or else on the whole map.
function remeasured() {
  const { zoom, scaleX, x, y } = camera;
  measure();
  if (zoom === 1) return wholeMap();
  const { left, right, top, bottom } = camera.bounds;
  const kept = { x: clamp(x, left, right), y: clamp(y, top, bottom) };
  return { ...kept, zoom: Math.max(1, (zoom * scaleX) / camera.scaleX) };
}

function wholeMap() {
  const { left, right, top, bottom } = camera.bounds;
  return { zoom: 1, x: (left + right) / 2, y: (top + bottom) / 2 };
}

const deepestZoom = () => Math.max(3, (WIDEST_SPACING * camera.zoom) / spacing());
const screenX = (x) => camera.width / 2 + (x - camera.x) * camera.scaleX * camera.zoom;
const screenY = (y) => camera.height / 2 + (y - camera.y) * camera.scaleY * camera.zoom;

// The camera after a pan by some pixels and a zoom about a point. The map never leaves the canvas.
function moved({
  dx = 0,
  dy = 0,
  factor = 1,
  aboutX = camera.width / 2,
  aboutY = camera.height / 2,
}) {
  const zoom = clamp(camera.zoom * factor, 1, deepestZoom());
  if (zoom === 1 && factor < 1) return wholeMap();
  const shift = (offset, pan, scale) => (offset / camera.zoom - (offset + pan) / zoom) / scale;
  const { left, right, top, bottom } = camera.bounds;
  return {
    zoom,
    x: clamp(camera.x + shift(aboutX - camera.width / 2, dx, camera.scaleX), left, right),
    y: clamp(camera.y + shift(aboutY - camera.height / 2, dy, camera.scaleY), top, bottom),
  };
}

// Give each shown node its place and its radius on the canvas.
function project() {
  const room = spacing();
  const largest = Math.min(0.56 * room, 8 + 0.13 * room);
  for (const node of state.members) node.radius = Math.max(1, largest * node.size);
  for (const node of state.outsiders) {
    node.radius = node.hub ? clamp(0.1 * room, 3, 6) : clamp(0.05 * room + 0.5, 0.8, 4);
    if (node.marked) node.radius = Math.max(3, 0.5 * largest);
  }
  for (const node of [...state.members, ...state.outsiders]) {
    const [left, top] = [screenX(node.x), screenY(node.y)];
    const [fromLeft, fromTop] = node.from ?? [left, top];
    node.left = left + (fromLeft - left) * camera.toGo;
    node.top = top + (fromTop - top) * camera.toGo;
  }
}

const inSight = ({ left, top }, margin = 20) =>
  left > -margin && top > -margin && left < camera.width + margin && top < camera.height + margin;
