// Keeps the planner's document, sliders and typed values in step, and fetches its result.
(() => {
  const GIVE_UP_MS = 30000;
  const REST_AFTER_MS = 60; // longer than the gap between two moves of a drag
  const REST_AGAIN_MS = 400;
  const REST_IN_A_CROWD_MS = 3000;
  const UNSET = { quarters: [1, 1, 1, 1], ages: [0, 100] }; // what a list's controls show at first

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
    "lone-number": { read: amount },
    assumption: { read: (value, id) => amount(value, id) ?? undefined }, // empty: the default
    choice: { read: (value) => value },
    switch: { read: (value) => value.length > 0 },
    zones: { read: (keys) => (keys.length ? keys : undefined) },
  };

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const mark = (state, on) => document.body.classList.toggle(state, on);

  let plan; // the document as the controls have it; Dash's store follows it
  let stored; // what was last put in that store from here
  let currency;
  let asked; // the last request for a result
  let busy = false;
  const twins = new Map(); // values yet to be copied to each moved control's twin
  const copied = new Map(); // and those that were, which the twin reports as if the user had
  const onPage = new Map();

  const write = (path, value) => {
    const steps = path.split("/");
    const last = steps.pop();
    const parent = steps.reduce(
      (part, step) => (part[step] ??= structuredClone(UNSET[step] ?? {})),
      plan,
    );
    if (value === undefined) delete parent[last];
    else parent[last] = value;
  };

  // Comunas stand in place of a coverage. Without them, it is what its slider shows.
  const settleCoverage = (zonesPath, chosen) => {
    const path = zonesPath.replace(/zones$/, "coverage");
    const slider = dash.callback_context.inputs_list[0].find(
      ({ id }) => id.path === path && id["planner-control"] === "slider",
    );
    if (slider) write(path, chosen.length ? undefined : amount(slider.value, slider.id));
  };

  const take = (id, value, weeks) => {
    const name = id["planner-control"];
    const role = ROLES[name];
    const key = name + id.path;
    if (copied.has(key) && copied.get(key) === value) return;
    if (copied.has(key) && name === "number") {
      // Nobody typed: the box reports an earlier copy late, which would pull the slider back.
      if (!twins.has(key)) twins.set(key, [id, copied.get(key)]);
      return;
    }
    copied.delete(key);
    write(id.path, role.read(value, id, weeks));
    if (name === "zones") settleCoverage(id.path, value);
    const shown = role.twin ? role.show(value, weeks) : null;
    if (shown === null || Number.isNaN(shown)) return;
    twins.set(role.twin + id.path, [{ ...id, "planner-control": role.twin }, shown]);
  };

  const tellDash = () => {
    twins.forEach(([id, value], key) => {
      copied.set(key, value);
      dash.set_props(id, { value });
    });
    twins.clear();
    if (same(plan, stored)) return;
    stored = structuredClone(plan);
    dash.set_props("planner-document", { data: stored });
  };

  const drawChart = (figure) =>
    new Promise((painted) => {
      const chart = document.querySelector("#planner-chart .js-plotly-plot");
      chart?.once?.("plotly_afterplot", () => requestAnimationFrame(() => setTimeout(painted)));
      setTimeout(painted, 500); // a hidden tab paints nothing
      dash.set_props("planner-chart", { figure });
    });

  const show = async ({ figure, address, children }) => {
    if (figure && !same(figure, onPage.get("figure"))) {
      onPage.set("figure", structuredClone(figure));
      await drawChart(figure);
    }
    fill(children);
    dash.address.remember(address);
    mark("refused", !figure);
  };

  const fill = (children) => {
    for (const [id, content] of Object.entries(children)) {
      if (!same(content, onPage.get(id))) dash.set_props(id, { children: content });
      onPage.set(id, content);
    }
  };

  const ask = async ([document, money], part, refused = 0) => {
    const query = `currency=${money}&part=${part}${refused ? `&refused=${refused}` : ""}`;
    const response = await fetch(`/_planner/result?${query}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(document),
      signal: AbortSignal.timeout(GIVE_UP_MS),
    });
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  };

  // The ten years take longer, so they follow once the controls are still, and hold up no move.
  const askForRest = async (question, crowded, refused = 0) => {
    const pause = crowded ? REST_IN_A_CROWD_MS : refused ? REST_AGAIN_MS : REST_AFTER_MS;
    await new Promise((done) => setTimeout(done, pause));
    try {
      const rest = question === asked && (await ask(question, crowded ? "overdue" : "rest", refused));
      if (rest.busy) {
        askForRest(question, false, refused + 1);
        return;
      }
      if (question === asked) fill(rest.children);
    } catch {
      if (question === asked) mark("unanswered", true);
    }
    if (question === asked) mark("recalculating-rest", false);
  };

  // One request at a time, so a drag is drawn as fast as this computer and its server allow.
  const refresh = async () => {
    if (busy) return;
    busy = true;
    while (!same([plan, currency], asked)) {
      asked = structuredClone([plan, currency]);
      mark("recalculating", true);
      try {
        const period = await ask(asked, "period");
        mark("recalculating-rest", Boolean(period.figure));
        await show(period);
        mark("unanswered", false);
        if (period.figure) askForRest(asked, period.crowded);
      } catch {
        mark("recalculating-rest", false);
        mark("unanswered", true);
      }
      tellDash();
    }
    tellDash();
    mark("recalculating", false);
    busy = false;
  };

  dash.planner = {
    edit(_values, inStore, chosenCurrency, weeks) {
      const changes = dash.callback_context.triggered
        .filter((change) => change.prop_id.startsWith("{"))
        .map(({ prop_id: prop, value }) => [JSON.parse(prop.slice(0, prop.lastIndexOf("."))), value]);
      currency = chosenCurrency;
      if (!same(inStore, stored)) {
        [plan, stored] = [structuredClone(inStore), inStore];
        twins.clear();
      }
      // A busy computer reports several boxes at once. Redrawn forms report nothing.
      changes.forEach(([id, value]) => take(id, value, weeks));
      // Each word to Dash costs a frame or two, so a slider's waits until the chart is drawn. A
      // typed value's cannot, as the click that ended the typing may be about to read the store.
      if (changes.some(([id]) => !id["planner-control"].endsWith("slider")) && !busy) tellDash();
      refresh();
    },
  };

  (window.dashMantineFunctions ??= {}).comunaOption = ({ option, checked }, { notes }) => {
    const element = window.React.createElement;
    return element(
      "div",
      { className: checked ? "comuna-option chosen" : "comuna-option" },
      option.label,
      element("small", null, notes[option.value]),
    );
  };

  const typedIn = ({ target }) => {
    if (target.id?.includes('"planner-control":"number"')) {
      copied.delete(`number${JSON.parse(target.id).path}`);
    }
  };
  document.addEventListener("input", typedIn, true);
  document.addEventListener("keydown", typedIn, true);

  // Else choosing the same file again, after mending it, would do nothing.
  document.addEventListener("change", ({ target }) => {
    if (target.matches("#planner-open-file input")) setTimeout(() => (target.value = ""), 100);
  });
})();
