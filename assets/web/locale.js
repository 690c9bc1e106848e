// Colombian formats for charts, and a place search that ignores accents.
(() => {
  window.PlotlyLocales = window.PlotlyLocales || [];
  window.PlotlyLocales.push({
    moduleType: "locale",
    name: "es-CO",
    dictionary: {
      "Download plot as a PNG": "Descargar como imagen",
      "Reset axes": "Ver todo",
      "Double-click to zoom back out": "Haga doble clic para volver a ver todo",
      "Double-click on legend to isolate one trace": "Haga doble clic para ver solo esa serie",
    },
    format: {
      days: "domingo lunes martes miércoles jueves viernes sábado".split(" "),
      shortDays: "dom lun mar mié jue vie sáb".split(" "),
      months: ("enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre " +
        "diciembre").split(" "),
      shortMonths: "ene feb mar abr may jun jul ago sep oct nov dic".split(" "),
      date: "%d/%m/%Y",
      dayMonth: "%-d %b",
      dayMonthYear: "%-d %b %Y",
      decimal: ",",
      thousands: ".",
    },
  });

  const fold = (text) =>
    text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^a-z0-9]+/g, " ").trim();

  window.dashMantineFunctions = window.dashMantineFunctions || {};
  window.dashMantineFunctions.matchPlaces = ({ options, search, limit }) => {
    const wanted = fold(search);
    if (!wanted) return options.slice(0, limit);
    const words = wanted.split(" ");
    const rank = (option) => {
      const name = fold(option.label.split("(")[0]);
      return name === wanted ? 0 : name.startsWith(wanted) ? 1 : name.includes(wanted) ? 2 : 3;
    };
    return options
      .filter((option) => {
        const text = fold(`${option.label} ${option.aliases || ""} ${option.value}`);
        return words.every((word) => text.includes(word));
      })
      .sort((a, b) => rank(a) - rank(b))
      .slice(0, limit);
  };
})();
