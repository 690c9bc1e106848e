// Keeps the planner's document, sliders and typed values in step, without asking the server.
(() => {
  const LAST_PLAN = "zancudo.planner";
  const GIVE_UP_MS = 5000;

  // By role: the other control of the same field, and how a shown value becomes the document's.
  const amount = (value, { scale }) => {
    if (value === "" || value === null || value === undefined) return null;
    return Number.isNaN(Number(value)) ? value : Number((Number(value) / scale).toPrecision(12));
  };
  const weekNumber = (text) => (text.match(/\d+/g) || []).map(Number).join();
  const ROLES = {
    slider: { twin: "number", read: amount, show: (value) => value },
    number: { twin: "slider", read: amount, show: (value) => (value === "" ? null : +value) },
    "week-slider": { twin: "week", read: (n, _, weeks) => weeks[n], show: (n, weeks) => weeks[n] },
    week: {
      twin: "week-slider",
      read: (text) => text,
      show: (text, weeks) => {
        const position = weeks.findIndex((week) => weekNumber(week) === weekNumber(text));
        return position < 0 ? null : position;
      },
    },
    assumption: { read: (value, id) => amount(value, id) ?? undefined }, // empty: the default
    choice: { read: (value) => value },
    switch: { read: (value) => value.length > 0 },
  };

  const pending = new Map();
  // What was last copied to each twin, which then reports it as if the user had.
  const copied = new Map();
  let sentAt = 0;

  const write = (plan, path, value) => {
    const steps = path.split("/");
    const last = steps.pop();
    const parent = steps.reduce(
      (part, step) => (part[step] ??= step === "quarters" ? [1, 1, 1, 1] : {}),
      plan,
    );
    if (value === undefined) delete parent[last];
    else parent[last] = value;
  };

  const take = (id, value, weeks) => {
    const name = id["planner-control"];
    const role = ROLES[name];
    if (copied.get(name + id.path) === value && value !== undefined) return;
    copied.delete(name + id.path);
    pending.set(id.path, role.read(value, id, weeks));
    const shown = role.twin ? role.show(value, weeks) : null;
    if (shown === null || Number.isNaN(shown)) return;
    copied.set(role.twin + id.path, shown);
    window.dash_clientside.set_props({ ...id, "planner-control": role.twin }, { value: shown });
  };

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.planner = {
    edit(_values, _drawn, plan, weeks) {
      const { triggered } = window.dash_clientside.callback_context;
      const controls = triggered.filter((change) => change.prop_id.startsWith("{"));
      if (triggered.some((change) => change.prop_id.startsWith("planner-drawn"))) sentAt = 0;
      // A person changes one control, which its twin may echo. More is the forms being redrawn.
      if (controls.length > 2) {
        pending.clear();
        copied.clear();
      } else {
        for (const { prop_id: prop, value } of controls) {
          take(JSON.parse(prop.slice(0, prop.lastIndexOf("."))), value, weeks);
        }
      }
      // One request at a time, so a drag is drawn as fast as this computer and its server allow.
      if (pending.size && Date.now() - sentAt > GIVE_UP_MS) {
        const edited = structuredClone(plan);
        pending.forEach((value, path) => write(edited, path, value));
        pending.clear();
        if (JSON.stringify(edited) !== JSON.stringify(plan)) {
          sentAt = Date.now();
          window.dash_clientside.set_props("planner-document", { data: edited });
        }
      }
      document.body.classList.toggle("recalculating", sentAt > 0);
    },
  };

  // Else choosing the same file again, after mending it, would do nothing.
  document.addEventListener("change", ({ target }) => {
    if (target.matches("#planner-open-file input")) setTimeout(() => (target.value = ""), 100);
  });

  // The menu's link leads back to the unsaved plan of this tab.
  addEventListener("pagehide", () => {
    if (location.pathname === "/") sessionStorage.setItem(LAST_PLAN, location.search);
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest('.site-header a[href="/"]');
    if (!link) return;
    link.search = location.pathname === "/" ? location.search : sessionStorage.getItem(LAST_PLAN) || "";
  });
})();
