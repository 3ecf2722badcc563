import * as vscode from "vscode";
import { messageOf } from "../model/errors.js";
import { counted } from "../model/words.js";
import { unlinked } from "./questions.js";
import type { ServerLink } from "./server-link.js";
import { foldersToSearch } from "./suggestion-view.js";

export async function checkProject(server: ServerLink): Promise<void> {
  const how = {
    location: vscode.ProgressLocation.Notification,
    title: "Heirloom: checking the project…",
    cancellable: true,
  };
  await vscode.window.withProgress(how, async (_progress, token) => {
    try {
      const count = await server.check({ folders: foldersToSearch() }, token);
      const { check: skipped } = server.skipped;
      if (count > 0) await vscode.commands.executeCommand("workbench.actions.view.problems");
      const summary =
        count > 0
          ? `Heirloom: ${counted(count, "finding")}, with the hints in their files.`
          : `Heirloom found nothing${skipped.length > 0 ? " in the files that it checked" : ""}.`;
      // Only a message with a button opens unfolded.
      if (skipped.length > 0) void vscode.window.showWarningMessage(unlinked([summary, ...skipped].join(" ")), "OK");
      else void vscode.window.showInformationMessage(summary);
    } catch (problem) {
      if (!token.isCancellationRequested) void vscode.window.showErrorMessage(unlinked(messageOf(problem)));
    }
  });
}
