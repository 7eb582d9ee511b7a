// The one error that the package throws.

export class LacevmError extends Error {
  name = "LacevmError";
  file;
  line;
  column;

  constructor(kind, message, { display = `error: ${message}`, seed, index, ...options } = {}) {
    super(message, options);
    Object.assign(this, { kind, display, seed, index });
  }
}

export const usage = (message) => new LacevmError("usage", message);
