// Makes Ctrl+Z and Ctrl+Y press Undo and Redo.

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const isTyping = event.target.closest?.("input:not([type=range]), textarea, canvas[data-testid]");
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping) return;
  const name = key === "y" || (key === "z" && event.shiftKey) ? "redo" : key === "z" && "undo";
  const button = name && document.querySelector(`.st-key-${name} button`);
  if (!button) return;
  event.preventDefault();
  button.click();
});
