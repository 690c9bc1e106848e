// A page's state lives in its address, so reloading, going back and sharing all keep it.
(() => {
  let pending = null;
  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.address = {
    remember(address) {
      if (!address) return;
      // Safari throws on more than 100 changes of address in 10 seconds; try again shortly.
      clearTimeout(pending);
      try {
        history.replaceState(null, "", address);
      } catch {
        pending = setTimeout(() => window.dash_clientside.address.remember(address), 1000);
      }
    },
  };

  document.addEventListener("click", (event) => {
    const link = event.target.closest("#language-switch");
    if (!link) return;
    const target = new URL(location.href);
    target.searchParams.set("lang", link.lang);
    link.href = target;
  });

  // The choice is now in a cookie; a link copied from here should not impose it on others.
  const opened = new URL(location.href);
  if (opened.searchParams.has("lang")) {
    opened.searchParams.delete("lang");
    history.replaceState(null, "", opened);
  }
})();
