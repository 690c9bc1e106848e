// Whether the tornado chart was drawn for the plan on screen. It costs a slider move no request.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.tornado = {
  isCurrent: (plan, currency, drawnFor) =>
    JSON.stringify(drawnFor) === JSON.stringify([plan, currency]),
};
