// Puppeteer cannot drive WebKit. This is as much of its Page as the tests use, over classic WebDriver.
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** What WebDriver calls an element's id, and the keys that have no character. */
const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';
const KEYS = { Enter: '\uE007', ArrowRight: '\uE014' };

class ElementHandle {
  constructor(page, id) {
    this.page = page;
    this.id = id;
  }

  toJSON = () => ({ [ELEMENT]: this.id });
  evaluate = (action, ...args) => this.page.evaluate(action, this, ...args);
  focus = () => this.evaluate((element) => element.focus());
  uploadFile = (...paths) => this.page.send('POST', `/element/${this.id}/value`, { text: paths.join('\n') });

  async click() {
    await this.evaluate((element) => element.scrollIntoView({ block: 'center' }));
    await this.page.act({ type: 'pointer', id: 'mouse' }, [
      { type: 'pointerMove', origin: this, x: 0, y: 0 },
      { type: 'pointerDown', button: 0 },
      { type: 'pointerUp', button: 0 },
    ]);
  }

  select = (value) =>
    this.evaluate((element, value) => {
      element.value = value;
      for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true }));
    }, value);
}

/** The browser's one tab. Its events are `request` and `pageerror`. */
export class Page extends EventEmitter {
  timeout = 30_000;

  /** `send(method, path, body)` gives a command to the WebDriver session. */
  constructor(send) {
    super();
    this.send = send;
  }

  setDefaultTimeout = (timeout) => (this.timeout = timeout);
  goto = (url) => this.send('POST', '/url', { url });
  reload = () => this.send('POST', '/refresh', {});
  close = () => this.goto('about:blank');
  setViewport = ({ width, height }) => this.send('POST', '/window/rect', { width, height });
  act = (source, actions) => this.send('POST', '/actions', { actions: [{ ...source, actions }] });

  $ = (selector) => this.evaluate((selector) => document.querySelector(selector), selector);
  $eval = async (selector, action, ...args) => (await this.waitForSelector(selector)).evaluate(action, ...args);
  click = async (selector) => (await this.waitForSelector(selector)).click();
  waitForSelector = (selector) => this.waitForFunction((selector) => document.querySelector(selector), {}, selector);

  keyboard = {
    press: (key) => this.keyboard.type(KEYS[key] ?? key),
    type: (text) =>
      this.act(
        { type: 'key', id: 'keyboard' },
        [...text].flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value }))),
      ),
  };

  /** Values cross as JSON text, because WebDriver's own encoding turns an undefined member into null. */
  async evaluate(action, ...args) {
    const values = args.map((arg, i) => (arg instanceof ElementHandle ? `arguments[${i}]` : JSON.stringify(arg)));
    const script = `const done = arguments[arguments.length - 1];
      (async () => (${action})(${values.map(String)}))().then(
        (value) => done(value instanceof Element ? { element: value } : { json: JSON.stringify({ value }) }),
        (error) => done({ error: String(error) }),
      );`;
    const handles = args.map((arg) => (arg instanceof ElementHandle ? arg : null));
    const { element, json, error } = await this.send('POST', '/execute/async', { script, args: handles });
    if (error) throw new Error(error);
    return element ? new ElementHandle(this, element[ELEMENT]) : JSON.parse(json).value;
  }

  async waitForFunction(condition, { polling = 50, timeout = this.timeout }, ...args) {
    for (const deadline = Date.now() + timeout; Date.now() < deadline; await sleep(polling)) {
      const result = await this.evaluate(condition, ...args);
      if (result) return result;
    }
    throw new Error(`Never true in ${timeout} ms: ${condition} ${args.join()}`);
  }
}
