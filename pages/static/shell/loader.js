// Streamlit sends this file with every answer, so it only hands over to mount.js.
export default function (component) {
  // The first address of this tab gives the app's root, under any path prefix.
  window.ridRoot ??= new URL(".", performance.getEntriesByType("navigation")[0].name).href;
  const loaded = import(`${window.ridRoot}rid/shell/mount.js`);
  loaded.then(({ update }) => update(component));
  return () => loaded.then(({ remove }) => remove(component));
}
