// The report: it unpacks the scene that lies in its own file, and shows it.

import { html } from "./viewer/dom.js";
import { Viewer } from "./viewer/viewer.js";

/** @import { Scene } from "./viewer/plan.js" */

/**
 * @param {string} base64
 * @returns {Promise<Scene>}
 */
function unpacked(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const plain = document.getElementById("plain");
try {
  const scene = await unpacked(document.getElementById("scene")?.textContent ?? "");
  const viewer = new Viewer();
  viewer.show(scene);
  if (scene.comparison) viewer.tabs.open("changes");
  plain?.replaceWith(html("main", { class: "report" }, viewer.element));
} catch (error) {
  plain?.append(html("p", { class: "alarm" }, `The map cannot be shown. The file may be damaged (${error}).`));
}
