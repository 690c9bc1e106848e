// The menu's links take along the place that was last chosen in this tab, and its unsaved plan.
(() => {
  const LAST_PLAN = "zancudo.planner";
  const LAST_PLACE = "zancudo.place";

  const note = () => {
    const query = new URLSearchParams(location.search);
    const planned = query.has("d") && document.querySelector("#planner-headline [data-place]");
    const place = planned ? planned.dataset.place : (query.get("place") ?? query.get("origin"));
    if (place && !location.pathname.startsWith("/modelos")) sessionStorage.setItem(LAST_PLACE, place);
    if (location.pathname === "/") sessionStorage.setItem(LAST_PLAN, planned ? location.search : "");
  };

  const searchFor = (path) => {
    const place = sessionStorage.getItem(LAST_PLACE);
    const plan = sessionStorage.getItem(LAST_PLAN);
    if (plan && (path === "/" || (path === "/presupuesto" && location.pathname === "/"))) return plan;
    if (!place) return "";
    if (path === "/propagacion") return /^\d{5}$/.test(place) ? `origin=${place}` : "";
    const takesPlace = ["/", "/situacion", "/presupuesto", "/datos"].includes(path);
    return takesPlace ? `${new URLSearchParams({ place })}` : "";
  };

  addEventListener("pagehide", note);
  document.addEventListener("click", (event) => {
    const link = event.target.closest(".site-header nav a, .site-header a.brand");
    if (!link) return;
    note();
    link.search = searchFor(link.pathname);
  });
})();
