// Takes a typed comma for the decimal sign on a page that writes it so. Number boxes go by the
// browser's own language, and an English one would read 120,5 as 1205. All of them accept a dot.

let hasDecimalComma = false;

addEventListener(
  "beforeinput",
  (event) => {
    const isNumberBox = event.target.matches?.("input[type=number], input.gdg-input");
    if (!hasDecimalComma || !isNumberBox || event.data !== ",") return;
    event.preventDefault();
    document.execCommand("insertText", false, ".");
  },
  true,
);

export default ({ data }) => {
  hasDecimalComma = (0.5).toLocaleString(data.tag).includes(",");
};
