"""`try_install.py PATH/TO/convecta` uses an installed demo over HTTP. It imports nothing of the project."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time

import requests


def eventually(attempt):
    for _ in range(600):
        try:
            if result := attempt():
                return result
        except requests.ConnectionError:
            pass
        time.sleep(0.1)
    raise AssertionError("the site never answered")


def use(url):
    browser = requests.Session()

    def get(path):
        response = browser.get(url + path)
        response.raise_for_status()
        return response

    def post(path, fields):
        response = browser.post(url + path, fields | {"csrfmiddlewaretoken": browser.cookies["csrftoken"]})
        response.raise_for_status()
        return response

    eventually(lambda: browser.get(f"{url}/healthz").ok)
    get("/accounts/login/")
    home = post("/accounts/login/", {"login": "student", "password": "convecta-demo"})
    course = get(re.search(r'href="(/courses/\d+/)"', home.text)[1])
    page = get(re.search(r'href="([^"]+)">A warm wall', course.text)[1])
    assets = re.findall(r'"(/static/[^"]+)"', page.text)
    assert "<svg" in page.text and "/static/css/site.css" in assets
    assert all(get(asset).content for asset in assets)
    assert "film temperature" in get("/help/film-temperature/").text.lower()
    path = page.url.removeprefix(url)
    post(path, {"answer-Nu": "1", "key": re.search(r'name="key" value="([^"]+)"', page.text)[1]})
    eventually(lambda: "verdict wrong" in get(path).text)


def main(convecta):
    library = subprocess.run([convecta, "library"], capture_output=True, text=True, check=True).stdout.split()
    assert len(library) >= 40, library
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as data:
        command = [convecta, "demo", "--port", str(port)]
        demo = subprocess.Popen(command, env=os.environ | {"CONVECTA_DATA": data}, stdout=subprocess.DEVNULL)
        try:
            use(f"http://127.0.0.1:{port}")
            demo.send_signal(signal.SIGINT)
            assert demo.wait(20) == 0
        finally:
            demo.kill()


if __name__ == "__main__":
    main(sys.argv[1])
