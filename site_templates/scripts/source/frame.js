// Observed or rest frame. Every plot of the spectrum has the switch, and all follow any of them.

const frameSwitches = /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll(".frame input, [name=frame]"));
const frameFollowers = [];

export const isRestFrame = () => Array.from(frameSwitches).some(({ value, checked }) => value === "rest" && checked);
export const followFrame = (draw) => frameFollowers.push(draw);

for (const input of frameSwitches) {
  input.addEventListener("change", () => {
    for (const other of frameSwitches) other.checked = other.value === input.value;
    for (const draw of frameFollowers) draw();
  });
}
