import { forget } from "./backup.js";

const form = document.getElementById("conflict");
form.addEventListener("submit", () => forget(form));
