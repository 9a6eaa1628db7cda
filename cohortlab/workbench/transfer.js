// The browser's side of transfer.py.
const PIECE = 1 << 20;

function upload(model, el) {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.setAttribute("aria-label", model.get("label"));
  input.onchange = async () => {
    const file = input.files[0];
    if (!file) return;
    input.disabled = true;
    model.send({ step: "start", name: file.name, size: file.size });
    try {
      if (file.size > model.get("limit")) return;
      for (let at = 0; at < file.size; at += PIECE) {
        model.send({ step: "piece" }, undefined, [await file.slice(at, at + PIECE).arrayBuffer()]);
      }
    } finally {
      model.send({ step: "end" });
      input.value = ""; // so that a mended file can be chosen again
      input.disabled = false;
    }
  };
  el.append(input);
}

function download(model, el) {
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-button widget-button",
    textContent: model.get("label"),
  });
  button.style.width = "auto";
  let asked = false; // the same widget may be on show twice
  button.onclick = () => {
    asked = true;
    model.send({});
  };
  model.on("msg:custom", ({ name }, buffers) => {
    if (!asked) return;
    asked = false;
    const href = URL.createObjectURL(new Blob(buffers));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
  el.append(button);
}

export default { render: ({ model, el }) => (model.get("limit") ? upload : download)(model, el) };
