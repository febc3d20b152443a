// Calls to the server.

/** The server's refusal, or its silence (status 0). */
export class ApiError extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {string} url @param {AbortSignal} [signal] @returns {Promise<any>} */
export async function get(url, signal) {
  const response = await fetch(url, { signal }).catch(() => {
    throw new ApiError("the server does not answer; is `vestigia serve` still running?", 0);
  });
  const body = await response.json().catch(() => ({ error: `the server answered ${response.status}` }));
  if ("error" in body) throw new ApiError(body.error, response.status);
  return body;
}

const BUSY = 429;

/**
 * Asks again until long work is done, and waits its turn if the server has too much of it.
 * @param {string} url @param {AbortSignal} signal @param {(share: number) => void} report
 */
export async function getWhenReady(url, signal, report) {
  for (;;) {
    try {
      const body = await get(url, signal);
      if (!("progress" in body)) return body;
      report(body.progress);
    } catch (error) {
      if (!(error instanceof ApiError) || error.status !== BUSY) throw error;
      report(0);
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
}
