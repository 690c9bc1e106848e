// From the planner, the menu's link takes the plan along: its place, period, climate and prices.
document.addEventListener("click", (event) => {
  const link = event.target.closest('.site-header a[href^="/presupuesto"]');
  if (link && location.pathname === "/" && new URLSearchParams(location.search).has("d")) {
    link.search = location.search;
  }
});
