// Dash drops the outputs of an overtaken reply but applies its set_props, which would put an older
// address or setting over a newer one. So each callback's replies reach Dash in the order asked.
(() => {
  const plainFetch = window.fetch;
  const lastHandled = new Map();

  // Otherwise a short reply could still overtake a long one while both are being read.
  const readWhole = async (response) => {
    if (response.status === 200) {
      const content = await response.json();
      response.json = async () => content;
    }
    return response;
  };

  window.fetch = (resource, options) => {
    if (!String(resource).includes("/_dash-update-component")) return plainFetch(resource, options);
    const callback = JSON.parse(options.body).output;
    const reply = plainFetch(resource, options).then(readWhole);
    const settled = Promise.allSettled([lastHandled.get(callback), reply]);
    const handled = settled.then(() => new Promise((resolve) => setTimeout(resolve)));
    lastHandled.set(callback, handled);
    return settled.then(() => reply);
  };
})();
