// Runs the latest job in a worker, and replaces a worker that takes too long.

/** A job that is out of date gets this long to finish, since a new worker has to load the module again. */
const GRACE_MS = 300;

export class Runner {
  #show;
  #patience;
  #worker;
  #isIdle = false;
  /** The job that waits for the worker. */
  #next;
  /** Set while a job runs. */
  #timer;

  /** `show` gets the outcome of each job that is still the latest when it ends. */
  constructor(show, patience = 10_000) {
    this.#show = show;
    this.#patience = patience;
  }

  run(job) {
    if (this.#timer && !this.#next) this.#stopAfter(GRACE_MS);
    this.#next = job;
    if (!this.#worker) this.#hire();
    this.#send();
  }

  #hire() {
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    // The first message says that it is ready, and carries nothing.
    this.#worker.onmessage = ({ data }) => {
      this.#timer = clearTimeout(this.#timer);
      this.#isIdle = true;
      if (data && !this.#next) this.#show(data);
      this.#send();
    };
    this.#worker.onerror = (event) => this.#fail(`lacevm could not run: ${event.message ?? "its files did not load"}`);
  }

  #send() {
    if (!this.#isIdle || !this.#next) return;
    this.#worker.postMessage(this.#next);
    this.#next = undefined;
    this.#isIdle = false;
    this.#stopAfter(this.#patience);
  }

  #stopAfter(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (!this.#next) return this.#fail(`stopped after ${this.#patience / 1000} s`);
      this.#dismiss();
      this.#hire();
    }, delay);
  }

  #dismiss() {
    this.#worker.terminate();
    this.#worker = this.#worker.onmessage = this.#worker.onerror = null;
    this.#timer = clearTimeout(this.#timer);
    this.#isIdle = false;
  }

  #fail(message) {
    this.#dismiss();
    this.#show({ items: [], bytecode: "", error: { message, display: `error: ${message}` } });
  }
}
