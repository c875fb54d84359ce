// Every report costs a rerun, so small changes are not reported, nor is a phone's keyboard.
export default ({ data: [width, height], setStateValue }) => {
  let timer;
  const differs = (now, known) => Math.abs(now / known - 1) > 0.04;
  const report = () => {
    if (differs(innerWidth, width) || (innerWidth >= 900 && differs(innerHeight, height)))
      setStateValue("size", [innerWidth, innerHeight]);
  };
  const soon = () => { clearTimeout(timer); timer = setTimeout(report, 400); };
  // New data mounts this again, and a listener that outlived its page would cancel the report.
  window.stopSizing?.();
  report();
  addEventListener("resize", soon);
  return (window.stopSizing = () => { clearTimeout(timer); removeEventListener("resize", soon); });
};
