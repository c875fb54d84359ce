// A page that is still being drawn can move a control away between the press and the release,
// which would then be no click. So the control keeps the pointer, unless the pointer leaves.

const CONTROL = "a[href], button, summary, label";
const TREMBLE_PX = 5;
let pressed = null;

function notePress({ pointerType, pointerId, target, x, y }) {
  const control = pointerType === "mouse" && target.closest?.(CONTROL);
  pressed = control ? { control, pointerId, x, y } : null;
}

function letGoIfLeft({ x, y }) {
  if (!pressed || Math.hypot(x - pressed.x, y - pressed.y) <= TREMBLE_PX) return;
  const { control, pointerId } = pressed;
  if (control.hasPointerCapture(pointerId)) control.releasePointerCapture(pointerId);
  pressed = null;
}

addEventListener("pointerdown", notePress, true);
// Not on pointerdown, where some of Streamlit's controls release the pointer.
addEventListener("mousedown", () => pressed?.control.setPointerCapture(pressed.pointerId), true);
addEventListener("pointermove", letGoIfLeft, true);
