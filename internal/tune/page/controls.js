// The panel. Its whole state is the command's flags, and one that is at its default is left out of them.

export const $ = (id) => document.getElementById(id);

// Text from files reaches the page only through textContent and append, never as markup.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Fills a group with radio buttons, and returns a function that selects one.
export function choice(id, words, chosen) {
  const radios = words.map((value) => element("input", { type: "radio", name: id, value, onclick: () => chosen(value) }));
  $(id).append(...radios.map((radio) => element("label", {}, radio, radio.value)));
  return (value) => radios.forEach((radio) => (radio.checked = radio.value === value));
}

const sliderSteps = 200;
const rounded = (v) => String(Number(v.toPrecision(3)));
const toLinear = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
const toSRGB = (v) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055);
const objectPrefix = "object:";

export class Controls {
  flags;
  #project;
  #changed;
  #refreshers = [];
  #depths = [1, 10];
  #tintMadeColor = false;

  constructor(project, changed) {
    this.#project = project;
    this.#changed = changed;
    this.flags = new URLSearchParams(Object.entries(project.flags).flatMap(([name, values]) => values.map((v) => [name, v])));
    this.#addMethod();
    this.#addLook();
    this.#addFade();
    this.#addMattes("exclude");
    this.#addMattes("matte");
    this.#refresh();
  }

  get method() {
    return this.flags.get("method") ?? this.#project.defaults.method;
  }

  // The flags, without those that the method would ignore. They are kept for when it changes back.
  effective() {
    const flags = new URLSearchParams(this.flags);
    const unused = { cone: ["thickness"], horizon: ["cone-angle"] }[this.method] ??
      ["thickness", "cone-angle", "radius", "quality", "samples", "falloff"];
    unused.forEach((name) => flags.delete(name));
    return flags;
  }

  // The first frame that has any depth sets the fade's range, so that the sliders hold still while scrubbing.
  describe({ depths, hasObjects }) {
    if (!this.described && depths[0] > 0) {
      this.described = true;
      this.#depths = depths;
      this.#refresh();
    }
    $("pick-hint").textContent = hasObjects
      ? "Click one to exclude it, Shift-click for Only on."
      : "The render has no Cryptomatte to pick from.";
    $("add-exclude").placeholder = $("add-matte").placeholder = hasObjects ? "Name, glob or channel:NAME" : "channel:NAME";
  }

  toggleMatte(flag, name) {
    if (this.flags.has(flag, name)) this.flags.delete(flag, name);
    else this.flags.append(flag, name);
    this.#commit();
  }

  #set(name, value, initial = "") {
    if (value === initial || value === "") this.flags.delete(name);
    else this.flags.set(name, value);
    this.#commit();
  }

  #commit() {
    this.#refresh();
    this.#changed();
  }

  #refresh() {
    this.#refreshers.forEach((refresh) => refresh());
  }

  // A slider, and a box that takes values beyond its range.
  #slider(parent, { id, label, title, range, log = false, shown = () => true, initial, get, set }) {
    const [warp, unwarp] = log ? [Math.log, Math.exp] : [Number, Number];
    const ends = () => range().map(warp);
    const slider = element("input", { id, title, type: "range", min: 0, max: sliderSteps });
    const box = element("input", { id: `${id}-value`, type: "text", inputMode: "decimal", placeholder: "auto", ariaLabel: `${label} value` });
    const row = element("div", { className: "row slider" }, element("label", { htmlFor: id, title }, label), slider, box);
    slider.oninput = () => {
      const [low, high] = ends(), step = slider.value;
      set(rounded(unwarp(low + (high - low) * step / sliderSteps)));
      slider.value = step; // the rounded value may lie at the step before, which would trap the arrow keys
    };
    slider.ondblclick = () => set(initial());
    slider.onkeydown = (e) => {
      if (["Delete", "Backspace"].includes(e.key)) set(initial());
    };
    box.onchange = () => set(box.value.trim().replace(",", ".") || initial());
    $(parent).append(row);
    this.#refreshers.push(() => {
      const [low, high] = ends(), value = get();
      row.hidden = !shown();
      row.classList.toggle("changed", value !== initial());
      slider.value = value ? (warp(Number(value)) - low) / (high - low) * sliderSteps : sliderSteps / 2;
      slider.ariaValueText = box.value = value;
    });
  }

  #flagSlider(parent, id, { initial = this.#project.defaults[id], ...options }) {
    this.#slider(parent, {
      id, initial: () => initial, get: () => this.flags.get(id) ?? initial,
      set: (value) => this.#set(id, value, id === "radius" ? "" : initial), ...options,
    });
  }

  #addMethod() {
    const { defaults } = this.#project;
    const showMethod = choice("method", this.#project.methods, (method) => this.#set("method", method, defaults.method));
    const showQuality = choice("quality", ["draft", "normal", "best"], (quality) => {
      this.flags.delete("samples");
      this.#set("quality", quality, defaults.quality);
    });
    const sampled = () => ["cone", "horizon"].includes(this.method);
    this.#refreshers.push(() => {
      showMethod(this.method);
      showQuality(this.flags.get("quality") ?? (this.flags.has("samples") ? "" : defaults.quality));
      $("quality").parentElement.hidden = !sampled();
    });
    const radius = this.flags.get("radius"), parent = "method-sliders";
    this.#flagSlider(parent, "radius", {
      initial: radius, label: "Radius", title: "How far occlusion reaches, in scene units",
      range: () => [radius / 16, radius * 16], log: true, shown: sampled,
    });
    this.#flagSlider(parent, "falloff", {
      label: "Falloff", title: "The share of the radius over which occluders fade out", range: () => [0, 1], shown: sampled,
    });
    this.#flagSlider(parent, "cone-angle", {
      label: "Cone angle", title: "The cone's opening, in degrees", range: () => [30, 180], shown: () => this.method === "cone",
    });
    this.#flagSlider(parent, "thickness", {
      initial: "", label: "Thickness", title: "How thick objects are taken to be; empty estimates it for each",
      range: () => [radius / 32, radius * 8], log: true, shown: () => this.method === "horizon",
    });
  }

  #addLook() {
    this.#flagSlider("look-sliders", "strength", { label: "Strength", title: "Scales the occlusion; 1 is physical", range: () => [0, 4] });
    this.#flagSlider("look-sliders", "power", {
      label: "Power", title: "Raises the mask to a power; above 1 deepens it", range: () => [1 / 5, 5], log: true,
    });
    $("invert").onchange = () => this.#set("invert", $("invert").checked ? "true" : "");
    $("tint").oninput = () => this.#setTint($("tint").value.match(/\w\w/g).map((hex) => rounded(toLinear(parseInt(hex, 16) / 255))).join());
    $("untint").onclick = () => this.#setTint("0,0,0");
    this.#refreshers.push(() => {
      const hex = (v) => Math.round(toSRGB(Number(v)) * 255).toString(16).padStart(2, "0");
      $("tint").value = "#" + (this.flags.get("tint") ?? "0,0,0").split(",").map(hex).join("");
      $("invert").checked = this.flags.get("invert") === "true";
    });
  }

  // A grey mask cannot hold a tint, so picking one makes the mask RGB, and black undoes that.
  #setTint(tint) {
    if (tint !== "0,0,0" && (this.flags.get("channels") ?? "y") === "y") {
      this.flags.set("channels", "rgb");
      this.#tintMadeColor = true;
    } else if (tint === "0,0,0" && this.#tintMadeColor) {
      this.flags.delete("channels");
    }
    this.#set("tint", tint, "0,0,0");
  }

  #addFade() {
    const initial = () => [this.#depths[0], Math.max(this.#depths[1], this.#depths[0] * 1.1)].map(rounded);
    const ends = () => this.flags.get("fade")?.split(",") ?? initial();
    $("fade").onchange = () => this.#set("fade", $("fade").checked ? initial().join() : "");
    this.#refreshers.push(() => ($("fade").checked = this.flags.has("fade")));
    ["Near", "Far"].forEach((label, end) => this.#slider("fade-sliders", {
      id: label.toLowerCase(), label, title: `The depth at which occlusion ${end ? "is gone" : "starts to fade"}`,
      range: () => [this.#depths[0] / 2, this.#depths[1] * 4], log: true, shown: () => this.flags.has("fade"),
      initial: () => initial()[end], get: () => ends()[end],
      set: (value) => {
        const fade = ends().with(end, value), gap = 1.05;
        if (Number(fade[0]) >= Number(fade[1])) fade[1 - end] = rounded(end ? value / gap : value * gap); // one end pushes the other
        this.#set("fade", fade.join());
      },
    }));
  }

  #addMattes(flag) {
    const box = $(`add-${flag}`);
    box.onkeydown = (e) => {
      if (e.key !== "Enter" || !box.value) return;
      const name = /^(object|channel):/.test(box.value) ? box.value : objectPrefix + box.value;
      box.value = "";
      if (!this.flags.has(flag, name)) this.toggleMatte(flag, name);
    };
    this.#refreshers.push(() => $(flag).replaceChildren(...this.flags.getAll(flag).map((name) => {
      const remove = (e) => {
        this.toggleMatte(flag, name);
        if (!e.detail) box.focus(); // by keyboard, whose place has just gone
      };
      return element("li", {}, element("button", { title: "Remove", onclick: remove }, objectName(name)));
    })));
  }
}

export const objectName = (matte) => (matte.startsWith(objectPrefix) ? matte.slice(objectPrefix.length) : matte);
