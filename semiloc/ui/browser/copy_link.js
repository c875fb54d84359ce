// Makes "Copy the link" copy it. Streamlit hides its own button along with the tables' exports.
// `navigator.clipboard` is missing on a laptop that the room reaches without HTTPS.

addEventListener("click", (event) => {
  const button = event.target.closest?.(".st-key-copy_link button");
  if (!button) return;
  getSelection().selectAllChildren(document.querySelector(".st-key-link code"));
  button.toggleAttribute("data-copied", document.execCommand("copy"));
  setTimeout(() => button.removeAttribute("data-copied"), 3000);
  event.stopPropagation(); // the server has nothing to do
}, true);
