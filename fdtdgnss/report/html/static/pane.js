// One canvas: a shape in parallel projection, with the axes and a scale.

const MOST_PIXELS = 1.6e6;
const ZOOM_RANGE = [0.05, 60];
const MARGIN = 14;

class Pane {
  constructor(canvas) {
    this.canvas = canvas;
    this.shape = null;
    this.reset();
  }

  reset() {
    this.zoom = 1;
    this.shift = [0, 0];
  }

  show(shape) {
    this.shape = shape;
    this.canvas.hidden = !shape;
  }

  magnify(factor) {
    const zoom = Math.min(Math.max(this.zoom * factor, ZOOM_RANGE[0]), ZOOM_RANGE[1]);
    this.shift = this.shift.map((part) => (part * zoom) / this.zoom);
    this.zoom = zoom;
  }

  move(dx, dy) {
    this.shift = [this.shift[0] + dx, this.shift[1] + dy];
  }

  // The eye is towards θ and φ, in degrees.
  draw({ theta, phi }) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!this.shape || !width || !height) return;
    const [t, p] = [radians(theta), radians(phi)];
    const frame = [
      [-Math.sin(p), Math.cos(p), 0], // right
      [Math.cos(t) * Math.cos(p), Math.cos(t) * Math.sin(p), -Math.sin(t)], // down
      [Math.sin(t) * Math.cos(p), Math.sin(t) * Math.sin(p), Math.cos(t)], // towards the eye
    ];
    // More pixels than the screen has, which smooths the edges.
    const density = Math.min(2, Math.sqrt(MOST_PIXELS / (width * height)));
    this.resize(Math.round(width * density), Math.round(height * density));
    const perUnit = (this.zoom * Math.min(width / 2.1, height / 2)) / this.shape.radius;
    const middle = [width / 2 + this.shift[0], height / 2 + this.shift[1], 0];
    const origin = frame.map((axis, n) => middle[n] - perUnit * dot(axis, this.shape.centre));
    this.paint(frame, (point) =>
      frame.map((axis, n) => density * (origin[n] + perUnit * dot(axis, point))),
    );

    const pen = this.canvas.getContext("2d");
    pen.putImageData(this.raster.image, 0, 0);
    pen.setTransform(density, 0, 0, density, 0, 0);
    Object.assign(pen, { font: "12px sans-serif", textBaseline: "middle" });
    pen.fillStyle = pen.strokeStyle = "#1b2329";
    drawAxes(pen, frame, MARGIN + 32, height - MARGIN - 32);
    if (this.shape.scale) drawColourScale(pen, this.shape.scale, width - MARGIN, height - MARGIN);
    else drawRuler(pen, perUnit, width - MARGIN, height - MARGIN);
  }

  resize(width, height) {
    if (this.raster?.image.width === width && this.raster.image.height === height) return;
    Object.assign(this.canvas, { width, height });
    this.raster = new Raster(width, height);
  }

  paint(frame, project) {
    const { faces, lines, shading } = this.shape;
    const light = [-0.3, -0.6, 0.74];
    const fill = ({ rings, normal, colour, opacity }) => {
      const facing = frame.map((axis) => dot(axis, normal));
      const brightness = 1 - shading * (1 - Math.abs(dot(facing, light)));
      const lit = colour.map((channel) => channel * brightness);
      this.raster.face(rings.map((ring) => ring.map(project)), facing, lit, opacity);
    };
    this.raster.clear();
    faces.filter((face) => face.opacity === 1).forEach(fill);
    for (const line of lines) {
      const points = line.map(project);
      points.slice(1).forEach((point, n) => this.raster.line(points[n], point, EDGE));
    }
    faces.filter((face) => face.opacity < 1).forEach(fill);
  }
}

function stroke(pen, ...points) {
  pen.beginPath();
  points.forEach((point) => pen.lineTo(...point));
  pen.stroke();
}

function drawAxes(pen, [right, down], x, y) {
  pen.textAlign = "center";
  [..."xyz"].forEach((name, n) => {
    if (Math.hypot(right[n], down[n]) < 0.2) return; // seen end on
    const tip = (length) => [x + length * right[n], y + length * down[n]];
    stroke(pen, [x, y], tip(26));
    pen.fillText(name, ...tip(36));
  });
}

function drawRuler(pen, perMm, right, y) {
  const decade = 10 ** Math.floor(Math.log10(100 / perMm));
  const mm = decade * [5, 2, 1].find((factor) => factor * decade * perMm <= 100.001);
  const left = right - mm * perMm;
  stroke(pen, [left, y - 4], [left, y], [right, y], [right, y - 4]);
  pen.fillText(`${+mm.toPrecision(1)} mm`, (left + right) / 2, y - 12);
}

function drawColourScale(pen, { name, unit, range: [bottom, top], shades }, right, foot) {
  const [width, height] = [10, 120];
  pen.textAlign = "right";
  pen.fillText(name, right, MARGIN + 4);
  pen.fillText(unit, right, foot - height - 16);
  for (let level = bottom; level <= top; level += 10) {
    const y = foot - (height * (level - bottom)) / (top - bottom);
    pen.fillText(String(level).replace("-", "−"), right - width - 5, y);
  }
  const ramp = pen.createLinearGradient(0, foot, 0, foot - height);
  shades.forEach((shade, n) => ramp.addColorStop(n / (shades.length - 1), `rgb(${shade})`));
  pen.fillStyle = ramp;
  pen.fillRect(right - width, foot - height, width, height);
}
