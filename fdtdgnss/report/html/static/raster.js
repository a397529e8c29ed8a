// Flat faces and lines, drawn with a depth for each pixel. It needs no graphics driver, so the
// view is the same on any machine and in print. Points are [x, y, nearness], in pixels.

const TIE = 0.02; // of two faces in one plane, the later shows, whatever the rounding

class Raster {
  constructor(width, height) {
    this.image = new ImageData(width, height);
    this.nearness = new Float32Array(width * height);
  }

  clear() {
    this.image.data.fill(255);
    this.nearness.fill(-Infinity);
  }

  // Rings are filled by the even-odd rule, which leaves holes open. A face that is not opaque
  // hides nothing, so it must be drawn after all that are.
  face(rings, normal, colour, opacity) {
    const { width, height } = this.image;
    const slopeX = -normal[0] / normal[2];
    const slopeY = -normal[1] / normal[2];
    if (!Number.isFinite(slopeX + slopeY)) return;
    // Set back a little: a face must hide neither its own edges nor the metal that lies on it.
    const steepness = Math.min(Math.abs(slopeX) + Math.abs(slopeY), 8);
    const setBack = 0.5 + steepness + (opacity < 1 ? 3 * TIE : 0);
    const [x0, y0, z0] = rings[0][0];

    for (const [row, crossings] of crossingsByRow(rings, height)) {
      crossings.sort((a, b) => a - b);
      const start = z0 + slopeX * (0.5 - x0) + slopeY * (row + 0.5 - y0) - setBack;
      for (let n = 0; n < crossings.length; n += 2) {
        const end = Math.min(Math.round(crossings[n + 1]), width);
        for (let x = Math.max(Math.round(crossings[n]), 0); x < end; x++) {
          this.plot(row * width + x, start + slopeX * x, colour, opacity);
        }
      }
    }
  }

  line(from, to, colour) {
    const { width, height } = this.image;
    const [dx, dy, dz] = to.map((end, axis) => end - from[axis]);
    const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy), 1));
    for (let n = 0; n <= steps; n++) {
      const x = Math.floor(from[0] + (dx * n) / steps);
      const y = Math.floor(from[1] + (dy * n) / steps);
      if (x >= 0 && x < width && y >= 0 && y < height) {
        this.plot(y * width + x, from[2] + (dz * n) / steps, colour, 1);
      }
    }
  }

  plot(pixel, nearness, colour, opacity) {
    if (nearness < this.nearness[pixel] - TIE) return;
    if (opacity === 1) this.nearness[pixel] = nearness;
    const data = this.image.data;
    for (let channel = 0, at = 4 * pixel; channel < 3; channel++, at++) {
      data[at] += opacity * (colour[channel] - data[at]);
    }
  }
}

// Where the rings cross the middle of each row of pixels.
function crossingsByRow(rings, height) {
  const rows = new Map();
  for (const ring of rings) {
    ring.forEach((a, n) => {
      const b = ring[(n + 1) % ring.length];
      const end = Math.min(Math.round(Math.max(a[1], b[1])), height);
      for (let row = Math.max(Math.round(Math.min(a[1], b[1])), 0); row < end; row++) {
        if (!rows.has(row)) rows.set(row, []);
        rows.get(row).push(a[0] + ((b[0] - a[0]) * (row + 0.5 - a[1])) / (b[1] - a[1]));
      }
    });
  }
  return rows;
}
