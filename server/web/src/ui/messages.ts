import { byId, create, part } from "./dom.js";

const NOTICE_MS = 5000;
let timer: number | undefined;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

export function notify(text: string): void {
  part("notice").textContent = text;
  clearTimeout(timer);
  timer = setTimeout(() => part("notice").replaceChildren(), NOTICE_MS);
}

/** Gives the answer chosen, or undefined after Escape. */
export function choose(question: string, answers: string[], ...content: Node[]): Promise<string | undefined> {
  const dialog = byId("dialog", HTMLDialogElement);
  const buttons = answers.map((answer) => create("button", { onclick: () => dialog.close(answer) }, answer));
  part("dialog-text").textContent = question;
  part("dialog-body").replaceChildren(...content, ...buttons);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue || undefined)));
}

/** A page without TLS has no clipboard unless it is on loopback; there the text is shown. */
export async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notify("Copied.");
  } catch {
    const area = create("textarea", { value: text, readOnly: true, onfocus: () => area.select() });
    await choose("This page may not use the clipboard. Copy the command from here.", ["Close"], area);
  }
}

export function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
