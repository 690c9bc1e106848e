// Dash says nothing when a request fails, which would leave old figures beside new settings.
(() => {
  const plainFetch = window.fetch;
  const warn = (shown) => {
    const warning = document.getElementById("connection-lost");
    if (warning) warning.hidden = !shown;
  };

  window.fetch = async (resource, options) => {
    // The planner's own requests have their own warning.
    const isCallback = String(resource).includes("/_dash-update-component");
    try {
      const response = await plainFetch(resource, options);
      // The session has ended. The page's state is in its address, which signing in returns to.
      if (response.status === 401 && options?.method === "POST") location.reload();
      else if (isCallback) warn(response.status >= 400);
      return response;
    } catch (error) {
      if (isCallback) warn(true);
      throw error;
    }
  };
})();
