// The Tune view. The button on its first page opens the second, and starts the search there.
import { element } from "./base/dom.mjs";
/** @import { Page } from "./session/view_module.mjs" */

/** @param {Page} page */
export function mount(page) {
  element("find-best")?.addEventListener("click", async () => {
    if (await page.apply({ tune_page: "best" })) return;
    const run = element("run-best");
    run?.focus();
    run?.click();
  });
}
