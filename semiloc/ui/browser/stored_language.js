// Remembers the language that was chosen on the page. Storage may be blocked, and then it does not.

const LANGUAGE_KEY = "semiloc-language";

function storedLanguage(chosen) {
  try {
    if (chosen) localStorage.setItem(LANGUAGE_KEY, chosen);
    return localStorage.getItem(LANGUAGE_KEY);
  } catch {
    return null;
  }
}
