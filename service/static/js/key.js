// The API key lasts as long as the tab, and never appears in an address.

import { h } from "./dom.js";
import { field } from "./parts.js";

const SLOT = "mcapp.key";
let question = null;
let forgetButton = null;

export const storedKey = () => sessionStorage.getItem(SLOT);

export function offerToForgetKey(button) {
  forgetButton = button;
  button.hidden = !storedKey();
  button.addEventListener("click", () => {
    sessionStorage.clear();
    location.reload();
  });
}

/** Whether a key was entered. Requests that are refused together share one question. */
export function askForKey() {
  question ??= new Promise((resolve) => {
    const input = h("input", {
      type: "password",
      required: true,
      autocomplete: "off",
      pattern: "\\s*[!-~]+\\s*",
    });
    const keep = () => sessionStorage.setItem(SLOT, input.value.trim());
    const dialog = h(
      "dialog",
      { "aria-label": "Enter your API key" },
      h(
        "form.stack",
        { method: "dialog", onsubmit: keep },
        h("h2", "Enter your API key"),
        storedKey()
          ? h("p.fault", { role: "alert" }, "That key was not accepted.")
          : h("p.muted", "Whoever runs this service can give you one. It is kept until you close this tab."),
        field("API key", input),
        h("div.actions", h("button.primary", { value: "entered" }, "Continue")),
      ),
    );
    dialog.addEventListener("close", () => {
      dialog.remove();
      question = null;
      forgetButton.hidden = !storedKey();
      resolve(dialog.returnValue === "entered");
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return question;
}
