/** One line on standard error. A file's name may hold line breaks or a terminal's escapes. */
export function say(message: string): void {
  console.error(`hopcache: ${message.replace(/\p{Cc}+/gu, ' ')}`);
}

export const warn = (message: string): void => say(`warning: ${message}`);

export const examples = (...calls: string[]): string =>
  `\nExamples:\n${calls.map((call) => `  hopcache ${call}`).join('\n')}`;

/** Prints a server's URL, and closes it on the first signal. A second one ends the process. */
export async function runUntilStopped(server: {
  url: string;
  close(): Promise<void>;
}): Promise<void> {
  await new Promise<void>((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
    console.log(server.url);
  });
  await server.close();
}
