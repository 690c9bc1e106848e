// The only wrapper of `window.fetch`. Dash has no hook for its requests, so this is where:
//   1. the request for the layout gets the page's address,
//   2. a failed callback shows a notice, and an ended session leads to signing in, and
//   3. each callback's replies are put in the order asked.
// It needs no other script, and they look `fetch` up at each call, so they may load in any order.
(() => {
  const plainFetch = window.fetch;
  const isCallback = (resource) => String(resource).includes("/_dash-update-component");

  // Dash asks for the layout without saying which page it is on.
  const withAddress = (resource) =>
    typeof resource === "string" && resource.endsWith("/_dash-layout")
      ? `${resource}?address=${encodeURIComponent(location.pathname + location.search)}`
      : resource;

  const warn = (shown, isTooLarge = false) => {
    const warning = document.getElementById("connection-lost");
    if (!warning) return;
    const [lost, tooLarge] = warning.children;
    [warning.hidden, lost.hidden, tooLarge.hidden] = [!shown, isTooLarge, !isTooLarge];
  };

  // Dash says nothing when a callback fails, which would leave old figures beside new settings.
  // The planner's own requests have their own warning.
  const send = async (resource, options) => {
    try {
      const response = await plainFetch(withAddress(resource), options);
      // The session has ended. The page's state is in its address, which signing in returns to.
      if (response.status === 401 && options?.method === "POST") location.reload();
      else if (isCallback(resource)) warn(response.status >= 400, response.status === 413);
      return response;
    } catch (error) {
      if (isCallback(resource)) warn(true);
      throw error;
    }
  };

  // Otherwise a short reply could still overtake a long one while both are being read.
  const readWhole = async (response) => {
    if (response.status === 200) {
      const content = await response.json();
      response.json = async () => content;
    }
    return response;
  };

  // Dash drops the outputs of an overtaken reply but applies its set_props, which would put an
  // older address or setting over a newer one.
  const lastHandled = new Map();
  const sendInTurn = (resource, options) => {
    const callback = JSON.parse(options.body).output;
    const reply = send(resource, options).then(readWhole);
    const settled = Promise.allSettled([lastHandled.get(callback), reply]);
    const handled = settled.then(() => new Promise((resolve) => setTimeout(resolve)));
    lastHandled.set(callback, handled);
    return settled.then(() => reply);
  };

  window.fetch = (resource, options) =>
    isCallback(resource) ? sendInTurn(resource, options) : send(resource, options);
})();
