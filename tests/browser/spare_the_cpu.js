// Without a GPU, painting a map costs more than all else on a page. So a map is painted only while
// `window.paintsMaps` is set. What it draws off the screen, to find what a pointer hits, is kept.
{
  const gl = WebGL2RenderingContext.prototype;
  for (const name of ["drawArrays", "drawElements", "drawArraysInstanced", "drawElementsInstanced"]) {
    const draw = gl[name];
    gl[name] = function (...given) {
      if (window.paintsMaps || this.getParameter(this.FRAMEBUFFER_BINDING)) draw.apply(this, given);
    };
  }

  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, options) {
    return getContext.call(this, kind, kind === "webgl2" ? { ...options, antialias: false } : options);
  };

  // A spinner or a placeholder would be painted sixty times a second.
  const still = new CSSStyleSheet();
  still.replaceSync("*, ::before, ::after { animation-duration: 0s !important }");
  document.adoptedStyleSheets.push(still);
}
