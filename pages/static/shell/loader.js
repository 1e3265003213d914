/**
 * Streamlit calls this with each run of its script, and calls the result when the page is left.
 * @param {{parentElement: HTMLElement, data: Uint8Array}} component
 */
export default function ({ parentElement, data }) {
  window.rid.app.then(({ show }) => show(parentElement, new TextDecoder().decode(data)));
  return () => window.rid.app.then(({ leave }) => leave(parentElement));
}
