// The playground as a user handles it.
import { watchedPage } from "../support/browser.js";

export class Playground {
  static async open(browser, url) {
    const options = { viewport: { width: 1280, height: 800 }, permissions: ["clipboard-read", "clipboard-write"] };
    const playground = Object.assign(new Playground(), await watchedPage(browser, [url], options));
    await playground.page.goto(url);
    await playground.settle();
    return playground;
  }

  /** Waits until the reply and the view belong to the request. */
  async settle() {
    await this.page.locator("body[aria-busy=false]").waitFor();
  }

  text(selector) {
    return this.page.locator(selector).innerText();
  }

  layers() {
    return this.page.locator("#legend li").allInnerTexts();
  }

  async press(name) {
    await this.page.getByRole("button", { name, exact: true }).click();
  }

  async visit(label) {
    await this.page.getByRole("link", { name: label }).click();
    await this.page.locator("#gallery [aria-current]", { hasText: label }).waitFor();
    await this.settle();
  }

  async type(operation, request) {
    await this.page.getByLabel("Operation").selectOption(operation);
    await this.page.locator("#request .cm-content").focus();
    await this.page.keyboard.press("Control+A");
    await this.page.keyboard.insertText(typeof request === "string" ? request : JSON.stringify(request));
    await this.settle();
  }

  /** Of a short request or reply, since long ones are only partly in the page. */
  async json(pane) {
    return JSON.parse((await this.page.locator(`#${pane} .cm-line`).allTextContents()).join("\n"));
  }

  async drop(name, content) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      },
      [name, [...Buffer.from(content)]],
    );
    await this.page.locator("#request .cm-content").dispatchEvent("drop", { dataTransfer });
  }

  async loaded(name) {
    await this.page.getByRole("heading", { name }).waitFor();
    await this.settle();
  }

  async copyAsCurl() {
    await this.press("Copy as curl");
    await this.page.getByText("Copied.").waitFor();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** How many pixels of the view are in the results' warm colours, and their mean place. */
  warmPixels() {
    return this.page.locator("canvas").evaluate(async (canvas) => {
      // A canvas can be read only in the frame that draws it, and zooming in and out asks for one.
      for (const key of "+-") canvas.dispatchEvent(new KeyboardEvent("keydown", { key }));
      await new Promise(requestAnimationFrame);
      const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      pen.drawImage(canvas, 0, 0);
      const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
      let [count, sum] = [0, 0];
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] > 200 && data[i] > data[i + 2] + 30) [count, sum] = [count + 1, sum + i / 4];
      }
      return { count, place: Math.round(sum / count) };
    });
  }
}
