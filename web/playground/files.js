// Opening and saving files. The browser does both, and no server sees a path.

const LARGEST_FILE = 64 * 1024;

/** Has the browser save a text as a file. @param {string} name @param {string} text */
export function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The name and the text of a protocol file, in UTF-8 or UTF-16. @param {File} file */
export async function readProtocol(file) {
  if (file.size > LARGEST_FILE)
    throw new Error(`${file.name} is past the playground's limit of 64 KiB. Open a smaller file.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  return { name: file.name.replace(/\.net$/, "").slice(0, 60) || "mine", text };
}
