window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.secretariat = {
  // Of a file that is too large, just enough is sent for the server to say so. The chooser is
  // emptied and the moment is added, so that choosing the same file again counts as a change.
  takeLogo(contents, largest) {
    if (!contents) throw window.dash_clientside.PreventUpdate;
    const base64 = (contents.split(",")[1] ?? "").slice(0, 4 * Math.ceil((largest + 1) / 3));
    return [{ base64, at: new Date().toISOString() }, null];
  },
};
