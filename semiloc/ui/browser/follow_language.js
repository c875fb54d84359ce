// Makes Streamlit's own words and numbers follow the page's language. Loaded after stored_language.js.

// Where Streamlit writes words of its own. Users' text stands elsewhere, and is never touched.
const OWN_WORDS = [
  "[data-testid=stHeader]",
  "[data-testid=stMainMenuPopover]",
  "[data-testid=stFileUploaderDropzone]",
  "[data-testid=InputInstructions]",
  "[data-testid=stToastViewButton]",
  "[data-testid=stTooltipContent]",
  "[data-testid=stTooltipErrorContent]",
  "[data-testid=stDataFrameColumnMenu]",
  "[role=listbox]",
].join();
const FILE_NAMES = "[data-testid=stFileChipName]";

const replaced = new WeakMap(); // text node -> its English, and what was written over it
let tag = storedLanguage();
let words = [];
let isDue = false;

// Streamlit formats the numbers of sliders and tables for these.
const browserLanguages = navigator.languages;
Object.defineProperty(navigator, "languages", {
  configurable: true,
  get: () => (tag ? [tag] : browserLanguages),
});

function translated(english) {
  for (const [[before, after], text] of words) {
    if (after === undefined && english === before) return text;
    if (after !== undefined && english.startsWith(before) && english.endsWith(after)) {
      const value = english.slice(before.length, english.length - after.length);
      if (/^(\S+|This type of)$/.test(value)) return text.replace("{}", () => value);
    }
  }
  return english;
}

function translatePage() {
  isDue = false;
  for (const part of document.querySelectorAll(OWN_WORDS)) {
    const walker = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    for (let node; (node = walker.nextNode()); ) {
      if (node.parentElement.closest(FILE_NAMES)) continue;
      const known = replaced.get(node);
      const english = known?.text === node.data ? known.english : node.data;
      const text = translated(english);
      if (text !== node.data) replaced.set(node, { english, text: (node.data = text) });
    }
  }
}

const changes = new MutationObserver(() => {
  if (!isDue) requestAnimationFrame(translatePage);
  isDue = true;
});

export default ({ data }) => {
  document.documentElement.lang = tag = data.tag;
  if (data.is_chosen) storedLanguage(tag);
  words = Object.entries(data.words).map(([english, text]) => [english.split("{}"), text]);
  translatePage();
  changes.disconnect();
  if (words.length) changes.observe(document.body, { subtree: true, childList: true, characterData: true });
};
