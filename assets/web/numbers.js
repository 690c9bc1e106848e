// People type both 0.5 and 0,5, and both 15.000 and 15000. A number box would drop the mark that
// its language uses for thousands, and so read 0.5 as 5. Here that mark is a decimal one, unless
// exactly three digits follow it.
(() => {
  const [DECIMAL, OTHER] = document.documentElement.lang === "es" ? [",", "."] : [".", ","];
  const GROUPED = new RegExp(`^\\D*[1-9]\\d{0,2}(\\${OTHER}\\d{3})+(\\${DECIMAL}\\d*)?$`);
  let doubtful = null; // the box whose decimal mark was typed as the other one

  const type = (event, text) => {
    event.preventDefault();
    document.execCommand("insertText", false, text);
  };

  const whole = (text) => {
    if (GROUPED.test(text)) return text.replaceAll(OTHER, "");
    const [first, ...rest] = text.split(OTHER);
    if (rest.length === 1) return `${first.replaceAll(DECIMAL, "")}${DECIMAL}${rest[0]}`;
    return text;
  };

  document.addEventListener("beforeinput", (event) => {
    const { target: box, data } = event;
    if (!data || !box.matches(".mantine-NumberInput-input")) return;
    if (data === DECIMAL) doubtful = null;
    if (data === OTHER) {
      doubtful = box;
      type(event, DECIMAL);
    } else if (data.length > 1) {
      doubtful = null;
      if (data.includes(OTHER)) type(event, whole(data.trim()));
    } else if (box === doubtful && box.selectionStart === box.value.length) {
      const asTyped = box.value.replace(DECIMAL, OTHER) + data;
      if (!box.value.includes(DECIMAL) || !GROUPED.test(asTyped)) return;
      box.select();
      type(event, asTyped.replace(/\D/g, ""));
    }
  });
})();
