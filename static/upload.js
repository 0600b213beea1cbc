// Shows an upload's progress. Without this script the form is sent in the ordinary way.
for (const form of document.querySelectorAll("form[data-megabytes]")) {
  const sending = form.querySelector(".sending");
  const bar = sending.querySelector("progress");
  const status = form.querySelector("[role=status]");
  const megabytes = (bytes) => (bytes / 1e6).toLocaleString("en", { maximumFractionDigits: 1 });

  const show = (text, isBusy) => {
    status.textContent = text;
    sending.hidden = !isBusy;
    for (const button of form.querySelectorAll("button")) button.disabled = isBusy;
  };

  const showReply = (request) => {
    if (request.status < 400) {
      location.assign(request.responseURL);
      return;
    }
    // The chosen files stay chosen, so the refusal is moved into this page.
    const reply = new DOMParser().parseFromString(request.responseText, "text/html");
    const refusal = reply.querySelector("main > [role=alert]");
    if (!refusal) {
      const text = reply.querySelector("main")?.textContent ?? `The server answered ${request.status}.`;
      show(text.replace(/\s+/g, " ").trim(), false);
      return;
    }
    document.querySelector("main > [role=alert]")?.remove();
    document.querySelector("main").prepend(refusal);
    refusal.scrollIntoView();
    show("", false);
  };

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const size = [...form.elements.files.files].reduce((sum, file) => sum + file.size, 0);
    const limit = form.dataset.megabytes * 1e6;
    if (size > limit) {
      show(`These files are ${megabytes(size)} MB, and the limit is ${megabytes(limit)} MB. Nothing was sent.`, false);
      return;
    }
    const fields = new FormData(form, event.submitter);
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded, total }) => {
      bar.value = loaded / total;
      status.textContent = `Sent ${megabytes(loaded)} of ${megabytes(total)} MB.`;
    };
    request.upload.onload = () => {
      bar.removeAttribute("value");
      status.textContent = "Reading and checking the files. A gigabyte takes a few minutes.";
    };
    request.onload = () => showReply(request);
    request.onerror = () => show("The upload broke off. Try again: the same files never make two snapshots.", false);
    request.open("POST", form.action);
    request.send(fields);
    bar.value = 0;
    show("Sending.", true);
  });

  // Going back can restore the page as it was left.
  addEventListener("pageshow", (event) => event.persisted && show("", false));
}
