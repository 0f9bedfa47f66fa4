import { byId, part } from "./dom.js";

/** Takes files dropped anywhere on the page, or picked with the button. */
export function acceptFiles(onFile: (file: File) => void): void {
  const picker = byId("file", HTMLInputElement);
  part("open").onclick = () => picker.click();
  picker.onchange = () => {
    const file = picker.files?.[0];
    picker.value = "";
    if (file) onFile(file);
  };

  function follow(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation(); // or the editor would insert the file's text
    document.body.classList.toggle("dropping", event.type === "dragover");
    const file = event.dataTransfer.files[0];
    if (event.type === "drop" && file) onFile(file);
  }
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, follow, { capture: true });
}
