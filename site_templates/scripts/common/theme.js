// Light or dark: the system's choice until the reader makes one. Runs before the first paint.

import { byId } from "./dom.js";

const systemDark = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;
const announceTheme = () => document.dispatchEvent(new Event("themechange"));

function withStorage(action) {
  try {
    return action(localStorage);
  } catch {
    return null; // Storage is blocked: the choice lasts for this page only.
  }
}

root.classList.add("js");
root.dataset.theme = withStorage((storage) => storage.getItem("ideos-theme")) ?? "";
systemDark.addEventListener("change", announceTheme);

document.addEventListener("DOMContentLoaded", () => {
  byId("theme")?.addEventListener("click", () => {
    const dark = root.dataset.theme ? root.dataset.theme === "dark" : systemDark.matches;
    root.dataset.theme = dark ? "light" : "dark";
    withStorage((storage) => storage.setItem("ideos-theme", root.dataset.theme));
    announceTheme();
  });
});
