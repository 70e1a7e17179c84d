// Keeps the picture in step with the controls.
import { $, Controls, choice, element, objectName } from "./controls.js";
import { Stage } from "./stage.js";

const views = ["mask", "composite", "wipe", "depth", "normals"];
const restMilliseconds = 150; // of stillness, before the full picture is asked for

const project = await (await fetch("project")).json();
const controls = new Controls(project, update);
const stage = new Stage($("canvas"), { zoom: (scale) => ($("zoom").value = `${Math.round(scale * 100)}%`), hover, pick });
const showView = choice("views", views, setView);
let view = views[0];
let shown = null; // the status of the picture on the stage

const frame = () => project.frames[$("frame").value];

async function ask(path, query, signal) {
  const answer = await fetch(`${path}?${new URLSearchParams({ frame: frame(), ...query })}`, { signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("ssao tune has stopped. The command below still gives the last picture.");
  });
  if (!answer.ok) throw new Error(await answer.text());
  return answer;
}

// Returns a function that runs a task, one run at a time. Calls made meanwhile become one further run.
function latest(task) {
  let running = false, again = false;
  return async () => {
    again = true;
    if (running) return;
    for (running = true; again;) {
      again = false;
      await task(() => again);
    }
    running = false;
  };
}

// A quick picture is left to finish, so that a moving slider always shows something. A full one is dropped.
let fullPicture = new AbortController();
const follow = latest(async (stale) => {
  const { signal } = (fullPicture = new AbortController());
  const whole = (await fetchPicture({ quick: "" })) !== "reduced";
  if (stale()) return;
  if (whole) return setBusy(false);
  setTimeout(async () => {
    if (!signal.aborted) await fetchPicture({}, signal);
    if (!signal.aborted) setBusy(false);
  }, restMilliseconds);
});

function update() {
  fullPicture.abort();
  setBusy(true);
  follow();
}

function setBusy(busy) {
  document.body.ariaBusy = busy;
  $("state").textContent = busy ? "working…" : "";
}

async function fetchPicture(query, signal) {
  try {
    const form = await (await ask("picture", { view, flags: controls.effective(), ...query }, signal)).formData();
    const status = JSON.parse(form.get("status"));
    const bitmaps = await Promise.all(form.getAll("picture").map((png) => createImageBitmap(png, { colorSpaceConversion: "none" })));
    signal?.throwIfAborted();
    status.pictures.forEach((picture, i) => (picture.bitmap = bitmaps[i]));
    present(status);
    return status.reduced ? "reduced" : "full";
  } catch (error) {
    if (!signal?.aborted) fail(error);
    return "failed";
  }
}

function present(status) {
  stage.show((shown = status));
  controls.describe(status);
  $("error").hidden = true;
  $("command").textContent = status.command;
  $("summary").textContent = status.summary;
  const lines = (className, list) => (list ?? []).map((line) => element("li", { className }, line));
  $("messages").replaceChildren(...lines("warning", status.warnings), ...lines("note", status.notes));
}

function fail(error) {
  Object.assign($("error"), { hidden: false, textContent: error.message });
}

let pointer = null;
const readPixel = latest(async () => {
  const at = pointer, found = at && (await ask("pixel", at).then((answer) => answer.json()).catch(() => null));
  const depth = found?.depth ? `depth ${found.depth.toPrecision(4)}` : "background";
  $("pixel").textContent = found ? `x ${at.x}  y ${at.y}   ${depth}   ${objectName(found.object)}` : "";
});

function hover(pixel) {
  pointer = pixel;
  readPixel();
}

async function pick(pixel, asMatte) {
  try {
    const { object } = await (await ask("pixel", pixel)).json();
    if (object) controls.toggleMatte(asMatte ? "matte" : "exclude", object);
  } catch (error) {
    fail(error);
  }
}

function setView(name) {
  showView((view = name));
  update();
}

function stepFrame(by) {
  $("frame").valueAsNumber += by;
  $("frame").ariaValueText = $("frame-number").value = frame();
  update();
}

async function copyCommand() {
  try {
    await navigator.clipboard.writeText($("command").textContent);
    $("state").textContent = "copied";
  } catch {
    getSelection().selectAllChildren($("command")); // for the user's own Ctrl-C
  }
}

function downloadSettings() {
  if (!shown) return;
  const href = URL.createObjectURL(new Blob([shown.settings], { type: "application/json" }));
  element("a", { href, download: "look.json" }).click();
  URL.revokeObjectURL(href);
}

const keys = {
  ...Object.fromEntries(views.map((name, i) => [i + 1, () => setView(name)])),
  "f": () => stage.fit(),
  "0": () => stage.actualSize(),
  "+": () => stage.zoomBy(2),
  "=": () => stage.zoomBy(2),
  "-": () => stage.zoomBy(1 / 2),
  "[": () => stage.moveWipe(-1 / 32),
  "]": () => stage.moveWipe(1 / 32),
  ",": () => stepFrame(-1),
  ".": () => stepFrame(1),
  "c": copyCommand,
};
document.onkeydown = (e) => {
  const command = (e.ctrlKey || e.metaKey) && !e.getModifierState("AltGraph");
  if (!command && e.target.type !== "text") keys[e.key.toLowerCase()]?.();
};
$("fit").onclick = keys.f;
$("actual").onclick = keys[0];
$("copy").onclick = copyCommand;
$("download").onclick = downloadSettings;
$("frame").oninput = () => stepFrame(0);

const fileName = project.name.split(/[\\/]/).at(-1);
document.title = `${fileName} – ssao tune`;
$("name").title = project.name;
$("name").textContent = fileName;
$("timeline").hidden = project.frames.length < 2;
$("frame").max = project.frames.length - 1;
showView(view);
stepFrame(0);
