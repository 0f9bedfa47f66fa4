// Linux takes no single argument over 128 kB, but printf is part of the shell.
const LONGEST_ARGUMENT = 30_000;

const quote = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

// A terminal would act on control characters as they are pasted, whatever the quotes.
const inert = (text: string) =>
  text
    .replaceAll("\t", " ")
    .replace(/[^\P{Cc}\n]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A command for a POSIX shell. It names the token by a variable, so that it is safe to pass on. */
export function curlCommand(url: string, body: string, needsToken: boolean): string {
  const words = [`curl -sg ${quote(url)}`];
  if (needsToken) words.push('-H "Authorization: Bearer $SPLINED_TOKEN"');
  if (url.endsWith("/render")) words.push("-o render.png");
  const data = quote(inert(body));
  return data.length > LONGEST_ARGUMENT
    ? `printf %s ${data} | ${words.join(" ")} --data-binary @-`
    : `${words.join(" ")} --data-raw ${data}`;
}
