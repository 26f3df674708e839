#!/usr/bin/env python3
"""Serves an external VPP with nothing but the standard library: python3 external_vpp.py SEAT.json

The VPP has a load of 2 MW and a generator of 3 MW that costs 60 per MWh. Replace `trade` with your own model.
docs/protocol.md describes the messages. A NATS client library would add TLS and clusters.
"""
import json
import socket
import sys
import time
from urllib.parse import urlsplit

LOAD, CAPACITY, COST = 2.0, 3.0, 60.0
PATIENCE_SECONDS = 600


def trade(buy_price, sell_price):
    """MW in one step; positive buys."""
    if sell_price > COST:
        return LOAD - CAPACITY
    return 0.0 if buy_price > COST else LOAD


def watts_for(request):
    tariff = request["tariff"]
    if request["type"] == "settlement":  # no wind, so no imbalance
        return [0] * (request["sampleCount"] * len(tariff["buyPrice"]))
    return [round(1e6 * trade(buy, sell)) for buy, sell in zip(tariff["buyPrice"], tariff["sellPrice"])]


def serve(seat, connection):
    """Answers until the run ends. Answers depend on the request alone, so repeats need no care."""
    market, broker = f"stackelgrid.{seat['run']}.market", seat["broker"]
    stream = connection.makefile("rb")

    def send(line):
        connection.sendall(f"{line}\r\n".encode())

    def say(**message):
        text = json.dumps({"version": 1, **message})
        send(f"PUB {market}.from.{seat['id']} {len(text)}\r\n{text}")

    stream.readline()  # the broker's INFO
    login = {"user": broker.get("user"), "pass": broker.get("password"), "auth_token": broker.get("token")}
    send("CONNECT " + json.dumps({"verbose": False, **login}))
    send(f"SUB {market}.all 1\r\nSUB {market}.to.{seat['id']} 2")
    say(type="status", status="ready")
    for line in stream:
        if line.startswith(b"-ERR"):
            sys.exit(f"the broker says {line.decode().strip()}")
        if line.startswith(b"PING"):
            send("PONG")
        if line.startswith(b"MSG"):
            message = json.loads(stream.read(int(line.split()[-1]) + 2))
            if message["type"] == "end":
                return say(type="status", status="ended")
            if message["type"] in ("tariff", "settlement"):
                say(type="quantities", request=message["id"], watts=watts_for(message))
    raise ConnectionError("the broker closed the connection")


def main(seat_file):
    with open(seat_file, encoding="utf-8") as file:
        seat = json.load(file)
    if "tls" in seat["broker"]:
        sys.exit("this seat needs TLS, which this example does not speak")
    server = urlsplit(seat["broker"]["servers"][0])
    for _ in range(PATIENCE_SECONDS):
        try:
            with socket.create_connection((server.hostname, server.port), PATIENCE_SECONDS) as connection:
                return serve(seat, connection)
        except ConnectionError:
            time.sleep(1)
    sys.exit(f"cannot reach the broker at {server.netloc}")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
