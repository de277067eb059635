// Chromium's way to write a folder, which TypeScript's library for pages leaves out.

interface Window {
  showDirectoryPicker?(options: { id: string; mode: string }): Promise<FileSystemDirectoryHandle>;
}
