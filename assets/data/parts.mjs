// Builds the parts of the view that depend on a file. Its names and labels only ever enter as text.

/** @param {string} id */
export const button = (id) => /** @type {HTMLButtonElement} */ (document.getElementById(id));

/** @type {WeakMap<Element, string>} */
const built = new WeakMap();

/**
 * Replace the children only if `signature` has changed, so that the focus and a click under way survive.
 * @param {Element} parent @param {unknown} signature @param {() => Node[]} children
 */
export function rebuild(parent, signature, children) {
  const text = JSON.stringify(signature);
  if (built.get(parent) === text) return;
  built.set(parent, text);
  parent.replaceChildren(...children());
}

/** @param {HTMLSelectElement} select @param {string[][]} options pairs of a value and its text @param {string} value */
export function offer(select, options, value) {
  rebuild(select, options, () => options.map(([value, text]) => new Option(text ?? value, value)));
  select.value = value;
  return select;
}

/** @param {number} value @param {number} digits significant ones */
export const rounded = (value, digits) => String(Number(value.toPrecision(digits)));
