const PATIENCE_MS = 400;

/**
 * Runs a task after every call of the function returned, one at a time. A run that is out of date may finish if it is
 * quick, so that the view follows a drag; otherwise it is aborted.
 */
export function latest(task: (signal: AbortSignal) => Promise<void>, onBusy: (busy: boolean) => void): () => void {
  let running: AbortController | undefined;
  let deadline: number | undefined;

  function start(): void {
    const { signal } = (running = new AbortController());
    onBusy(true);
    task(signal)
      .catch((error: unknown) => {
        if (!signal.aborted) reportError(error);
      })
      .finally(() => {
        const again = deadline !== undefined;
        clearTimeout(deadline);
        running = deadline = undefined;
        if (again) start();
        else onBusy(false);
      });
  }

  return () => {
    if (running) deadline ??= setTimeout(() => running?.abort(), PATIENCE_MS);
    else start();
  };
}
