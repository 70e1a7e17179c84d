// The picture: zoom, pan and the wipe. Positions on the canvas are in device pixels, so that 1:1 is exact.

const maxZoom = 64;
const clickSlack = 4; // CSS pixels that a pointer may stray and still click
const wipeGrip = 10; // CSS pixels on either side of the wipe that drag it

const clamp = (v, low, high) => Math.min(Math.max(v, low), high);

export class Stage {
  #canvas;
  #events; // zoom(scale), hover(pixel or null), pick(pixel, shiftKey)
  #frame = null; // width, height, pixelAspect, reduced, pictures
  #fitted = true;
  #zoom = 1;
  #centre = { x: 0, y: 0 }; // the frame's point at the middle of the canvas
  #wipe = 0.5; // of the canvas's width
  #drag = null;

  constructor(canvas, events) {
    this.#canvas = canvas;
    this.#events = events;
    new ResizeObserver(() => this.#draw()).observe(canvas);
    canvas.addEventListener("wheel", (e) => {
      e.preventDefault();
      this.zoomBy(2 ** (-e.deltaY / (e.deltaMode ? 12 : 400)), this.#onCanvas(e));
    }, { passive: false });
    canvas.onpointerdown = (e) => this.#press(e);
    canvas.onpointermove = (e) => this.#move(e);
    canvas.onpointerup = (e) => this.#release(e);
    canvas.onpointercancel = () => (this.#drag = null);
    canvas.onpointerleave = () => events.hover(null);
    canvas.onkeydown = (e) => this.#key(e);
    canvas.onfocus = canvas.onblur = () => this.#draw();
  }

  show(frame) {
    this.#frame?.pictures.forEach((p) => p.bitmap.close());
    this.#frame = frame;
    this.#draw();
  }

  fit() {
    this.#fitted = true;
    this.#draw();
  }

  actualSize() {
    this.zoomBy(1 / this.#zoom);
  }

  // The frame's point under the anchor stays where it is.
  zoomBy(factor, anchor = this.#middle()) {
    if (!this.#frame) return;
    const before = this.#inFrame(anchor);
    this.#zoom = clamp(this.#zoom * factor, Math.min(this.#fittingZoom() / 2, 1), maxZoom);
    const after = this.#inFrame(anchor);
    this.#moveCentre(before.x - after.x, before.y - after.y);
  }

  moveWipe(by) {
    this.#wipe = clamp(this.#wipe + by, 0, 1);
    this.#draw();
  }

  #middle() {
    return { x: this.#canvas.width / 2, y: this.#canvas.height / 2 };
  }

  #onCanvas(e) {
    return { x: e.offsetX * devicePixelRatio, y: e.offsetY * devicePixelRatio };
  }

  #inFrame({ x, y }) {
    const middle = this.#middle();
    return {
      x: this.#centre.x + (x - middle.x) / this.#zoom / this.#frame.pixelAspect,
      y: this.#centre.y + (y - middle.y) / this.#zoom,
    };
  }

  #pixelAt(point) {
    if (!this.#frame) return null;
    const { x, y } = this.#inFrame(point);
    return x >= 0 && y >= 0 && x < this.#frame.width && y < this.#frame.height ? { x: Math.floor(x), y: Math.floor(y) } : null;
  }

  #fittingZoom() {
    const { width, height, pixelAspect } = this.#frame;
    return Math.min(this.#canvas.width / width / pixelAspect, this.#canvas.height / height);
  }

  #moveCentre(x, y) {
    this.#fitted = false;
    this.#centre = { x: clamp(this.#centre.x + x, 0, this.#frame.width), y: clamp(this.#centre.y + y, 0, this.#frame.height) };
    this.#draw();
  }

  #pan(x, y) {
    if (this.#frame) this.#moveCentre(x / this.#zoom / this.#frame.pixelAspect, y / this.#zoom);
  }

  #onWipe(e) {
    return this.#frame?.pictures.length > 1 && Math.abs(e.offsetX - this.#wipe * this.#canvas.clientWidth) < wipeGrip;
  }

  #press(e) {
    this.#canvas.setPointerCapture(e.pointerId);
    this.#drag = { x: e.offsetX, y: e.offsetY, wiping: this.#onWipe(e), moved: false };
  }

  #move(e) {
    const drag = this.#drag;
    if (!drag) {
      this.#canvas.style.cursor = this.#onWipe(e) ? "ew-resize" : "";
      this.#events.hover(this.#pixelAt(this.#onCanvas(e)));
    } else if (drag.wiping) {
      this.moveWipe(e.offsetX / this.#canvas.clientWidth - this.#wipe);
    } else if (drag.moved || Math.hypot(e.offsetX - drag.x, e.offsetY - drag.y) > clickSlack) {
      this.#pan((drag.x - e.offsetX) * devicePixelRatio, (drag.y - e.offsetY) * devicePixelRatio);
      Object.assign(drag, { x: e.offsetX, y: e.offsetY, moved: true });
    }
  }

  #release(e) {
    const drag = this.#drag, pixel = this.#pixelAt(this.#onCanvas(e));
    this.#drag = null;
    if (drag && !drag.moved && !drag.wiping && e.button === 0 && pixel) this.#events.pick(pixel, e.shiftKey);
  }

  #key(e) {
    const arrow = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[e.key];
    const stride = (e.shiftKey ? 4 : 32) * devicePixelRatio;
    if (arrow) {
      e.preventDefault();
      this.#pan(arrow[0] * stride, arrow[1] * stride);
    }
    const pixel = this.#pixelAt(this.#middle());
    if (arrow) this.#events.hover(pixel);
    if (e.key === "Enter" && pixel) this.#events.pick(pixel, e.shiftKey);
  }

  #draw() {
    const canvas = this.#canvas, pen = canvas.getContext("2d");
    const [w, h] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== w || canvas.height !== h) Object.assign(canvas, { width: w, height: h });
    pen.clearRect(0, 0, w, h);
    if (!this.#frame) return;
    const { width, height, pixelAspect, pictures, reduced } = this.#frame;
    if (this.#fitted) {
      this.#zoom = this.#fittingZoom();
      this.#centre = { x: width / 2, y: height / 2 };
    }
    const [zoomX, zoomY] = [this.#zoom * pixelAspect, this.#zoom];
    const left = Math.round(w / 2 - this.#centre.x * zoomX), top = Math.round(h / 2 - this.#centre.y * zoomY);
    const wipe = Math.round(this.#wipe * w);
    pen.imageSmoothingEnabled = reduced || this.#fitted || (this.#zoom < 2 && Math.abs(this.#zoom - 1) > 1e-6);
    pen.imageSmoothingQuality = this.#zoom < 1 && !reduced ? "medium" : "low";
    pictures.forEach((p, i) => {
      const right = Math.min(left + width * zoomX, i ? wipe : w);
      pen.save();
      pen.beginPath();
      pen.rect(left, top, Math.max(right - left, 0), height * zoomY);
      pen.clip();
      pen.fillRect(0, 0, w, h);
      pen.drawImage(p.bitmap, left + p.x * zoomX, top + p.y * zoomY, p.width * zoomX, p.height * zoomY);
      pen.restore();
    });
    if (pictures.length > 1) this.#mark(pen, [wipe, 0, 1, h], [wipe - 3 * devicePixelRatio, h / 2 - 14, 6 * devicePixelRatio + 1, 28]);
    if (canvas.matches(":focus-visible")) this.#mark(pen, [w / 2 - 10, h >> 1, 21, 1], [w >> 1, h / 2 - 10, 1, 21]);
    this.#events.zoom(this.#zoom);
  }

  #mark(pen, ...rectangles) {
    pen.save();
    pen.fillStyle = getComputedStyle(this.#canvas).getPropertyValue("--accent");
    rectangles.forEach((r) => pen.fillRect(...r));
    pen.restore();
  }
}
