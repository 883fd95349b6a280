"""Drives the installed kernel, and Deno's own, with Jupyter's clients. Arguments: the notebook's folder and mod.ts."""
import os
import sys

import nbformat
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

folder, library = sys.argv[1:]


def execute(kernel, *sources):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    NotebookClient(notebook, kernel_name=kernel, timeout=60, resources={"metadata": {"path": folder}}).execute()
    nbformat.validate(notebook)
    return [cell.outputs[-1].data for cell in notebook.cells]


figure, table = execute(
    "remanence",
    'const loops = await readLoops("loops.csv"); loops',
    'await fit("jiles-atherton", loops)',
)
assert figure["image/svg+xml"].startswith("<svg"), figure
assert "95 % interval" in table["text/html"] and "errorB" in table["text/plain"], table

[stock] = execute("deno", f'import * as R from "{library}"; R.steadyLoop(R.preset("FeSi"), {{ hPeak: "5 Oe" }})')
assert stock["image/svg+xml"].startswith("<svg"), stock

manager, client = start_new_kernel(kernel_name="remanence", cwd=folder)


def value(code):
    values = []
    client.execute_interactive(code, timeout=60, output_hook=lambda m: values.append(m["content"].get("data")))
    return next(filter(None, values))["text/plain"]


def reply_to(request):
    while (reply := client.get_shell_msg(timeout=60))["parent_header"]["msg_id"] != request:
        pass
    return reply["content"]


assert reply_to(client.kernel_info())["implementation"] == "remanence"
assert "jilesAtherton" in reply_to(client.complete("jilesA"))["matches"]
pid = int(value("const kept = 7; Deno.pid"))

running = client.execute('await fit("jiles-atherton", await readLoops("loops.csv"), { starts: 9999 })')
while client.get_iopub_msg(timeout=60)["msg_type"] != "update_display_data":
    pass
manager.interrupt_kernel()
assert reply_to(running)["ename"] == "Interrupted"
assert value("kept") == "7"

manager.restart_kernel()
client.wait_for_ready(timeout=60)
assert value("[typeof kept, typeof fit].join()") == '"undefined,function"'
pids = [pid, int(value("Deno.pid"))]
client.stop_channels()
manager.shutdown_kernel()
for pid in pids:
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        continue
    sys.exit(f"Process {pid} is still there.")
print("done")
