// Sends the visitor's file to our own route, and then tells the page that it is there.
import { button, element } from "../shell/dom.js";

export function create(root, channel) {
  let page; // the latest answer
  let sending;
  const input = element("input", { type: "file", hidden: true, onchange: () => send(input.files[0]) });
  const status = element("span", { role: "status" });
  const bar = element("progress", { hidden: true, "aria-label": "Uploaded so far" });
  const again = button("Use it", () => channel.ask({}), { hidden: true });
  const problem = element("p", { class: "notice", role: "alert", hidden: true });
  const zone = element("div", {
    class: "zone",
    ondragover: (event) => hover(event, true),
    ondragleave: (event) => hover(event, false),
    ondrop: (event) => {
      hover(event, false);
      send(event.dataTransfer.files[0]);
    },
  }, input, button("Choose a file", () => input.click()), status, bar, again);
  root.setAttribute("role", "group");
  root.setAttribute("aria-labelledby", "upload-label");
  root.append(element("div", { id: "upload-label" }, "Upload CSV, text, xlsx or MATLAB"), zone, problem);

  function hover(event, over) {
    event.preventDefault();
    zone.classList.toggle("over", over);
  }

  function send(file) {
    if (!file) return;
    input.value = ""; // or a corrected file of the same name would not count as a change
    sending?.abort();
    if (file.size > page.megabytes * 2 ** 20) {
      return finish(file, `It has more than ${page.megabytes} MB, which is the limit. Use a part of it.`);
    }
    // Unlike fetch, this reports how far the upload has come.
    sending = new XMLHttpRequest();
    sending.open("PUT", `${window.ridRoot}${page.path}?${new URLSearchParams({ name: file.name })}`);
    sending.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / (total || 1));
    sending.onerror = () => finish(file, "It could not be opened, or the connection was lost. Choose it again.");
    sending.onload = ({ target: reply }) => {
      const ours = reply.getResponseHeader("Content-Type")?.startsWith("text/plain");
      if (reply.status === 204) channel.ask({});
      finish(file, reply.status === 204 ? "" : ours ? reply.responseText : `The server answered ${reply.status}.`);
    };
    sending.send(file);
    bar.value = 0;
    problem.hidden = true;
    show();
  }

  function finish(file, fault) {
    sending = null;
    problem.hidden = !fault;
    problem.replaceChildren(element("strong", {}, `${file.name} was not uploaded.`), ` ${fault}`);
    show();
  }

  function show() {
    bar.hidden = !sending;
    status.textContent = sending ? "Uploading…" : page.name || "or drop one here";
    again.hidden = Boolean(sending) || !page.name || page.in_use;
  }

  return {
    update(answer) {
      page = answer;
      show();
    },
    remove: () => sending?.abort(),
  };
}
