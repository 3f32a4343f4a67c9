// Files that are dropped anywhere on the page.

/** @param {(files: FileList) => void} onDrop */
export function onFilesDropped(onDrop) {
  /** @param {boolean} isOver */
  const mark = (isOver) => document.body.classList.toggle("dropping", isOver);
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  };
  document.ondragleave = ({ relatedTarget }) => relatedTarget || mark(false);
  document.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault(); // The browser would leave the panel to show the file.
    mark(false);
    onDrop(event.dataTransfer.files);
  };
}
