#!/usr/bin/env python3
"""Serves an external VPP with nothing but the standard library: python3 external_vpp.py SEAT.json [KEY_FILE]

The VPP has a load of 2 MW and a generator of 3 MW that costs 60 per MWh. Replace `trade` with your own model.
docs/protocol.md describes the messages. A NATS client library would add TLS and clusters.
A seat in secure-sum mode needs the file from `stackelgrid keygen`. The cryptography below shows the steps, but does not
run in constant time: for real data, take X25519 and ChaCha20 from a library.
"""
import base64
import hashlib
import hmac
import json
import socket
import struct
import sys
import time
from urllib.parse import urlsplit

LOAD, CAPACITY, COST = 2.0, 3.0, 60.0
PATIENCE_SECONDS = 600


def hourly_cost(power, buy_price, sell_price, linear=0.0, quadratic=0.0):
    price = (buy_price if power > 0 else sell_price) + linear - COST
    return (price + quadratic * power) * power


def trade(buy_price, sell_price, linear=0.0, quadratic=0.0, least=-1e9, most=1e9):
    """MW in one step; positive buys. On a feeder, a surcharge or limits come on top of the tariff."""
    least, most = (min(max(limit, LOAD - CAPACITY), LOAD) for limit in (least, most))
    turning = [(COST - price - linear) / (2 * quadratic) for price in (buy_price, sell_price) if quadratic]
    candidates = (min(max(power, least), most) for power in (most, 0.0, least, *turning))
    return min(candidates, key=lambda power: hourly_cost(power, buy_price, sell_price, linear, quadratic))


def cheapest_peak(cost_under, least):
    """The cost is convex in the peak, so a bisection over whole watts finds its least."""
    low, high = round(1e6 * least), round(1e6 * LOAD)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if cost_under(middle / 1e6) < cost_under((middle + 1) / 1e6) else (middle + 1, high)
    return low / 1e6


def watts_for(seat, request):
    tariff = request["tariff"]
    steps = range(len(tariff["buyPrice"]))
    if request["type"] == "settlement":  # no wind, so no imbalance; with wind, curtail any surplus beyond minTrade
        return [0] * (request["sampleCount"] * len(steps))
    if "privacy" in seat and "feeder" in seat["days"][request["day"]]["terms"] and "isLimited" not in request:
        return [0] * (len(steps) + ("peakCharge" in tariff))  # its trade without limits stays private
    limits = seat["days"][request["day"]]["terms"]["feeder"] if request.get("isLimited") else request.get("limits")
    surcharge = request.get("surcharge", {"linear": [0.0 for _ in steps], "quadratic": 0.0})
    prices = [(tariff["buyPrice"][t], tariff["sellPrice"][t], surcharge["linear"][t], surcharge["quadratic"]) for t in steps]
    bounds = list(zip(limits["minTrade"], limits["maxTrade"])) if limits else [(-LOAD - CAPACITY, LOAD)] * len(steps)

    def trades_under(peak):
        return [trade(*prices[t], bounds[t][0], min(bounds[t][1], peak)) for t in steps]

    def cost_under(peak):
        hourly = sum(hourly_cost(power, *prices[t]) for t, power in enumerate(trades_under(peak)))
        return hourly * seat["stepMinutes"] / 60 + tariff["peakCharge"] * peak

    obliged = min(LOAD, max(0, *(least for least, _ in bounds)))
    peak = cheapest_peak(cost_under, obliged) if tariff.get("peakCharge") else LOAD
    watts = [round(1e6 * power) for power in trades_under(peak)]
    return watts + [max(0, *watts)] if "peakCharge" in tariff else watts


def is_agreed(seat, request):
    """Checks the prices and the settlement terms. A VPP with secrets should also keep the counts of `most` on disk."""
    if request["day"] >= len(seat["days"]):
        return False
    terms, tariff = seat["days"][request["day"]]["terms"], request["tariff"]
    if ("limits" in request or "surcharge" in request) and terms.get("feeder") != "open":
        return False
    band = terms["band"]
    chains = (band["sellPrice"], tariff["sellPrice"], tariff["buyPrice"], band["buyPrice"])
    rises = (low - high <= 1e-9 * max(1, abs(high)) for chain in zip(*chains) for low, high in zip(chain, chain[1:]))
    if len(set(map(len, chains))) > 1 or not all(rises):  # rounding breaks no bound
        return False
    sheet = terms.get("sheet", {"baseline": {**band, "windIncentive": 0}, "most": {}})
    if tariff["windIncentive"] != terms["windIncentive"] and tariff != sheet["baseline"]:
        return False
    if tariff.get("peakCharge", 0) > max(sheet[end].get("peakCharge", 0) for end in ("baseline", "most")):
        return False
    return request["type"] == "tariff" or (
        request["terms"] == terms.get("settlement")
        and request["firstSample"] + request["sampleCount"] <= request["terms"]["samples"] + terms["steeringSamples"]
    )


def key_bytes(text):
    return base64.urlsafe_b64decode(text + "=")


def x25519(private_key, public_key):
    """RFC 7748: a Montgomery ladder, whose two points are (x, z) pairs that differ by the public point."""
    prime = 2**255 - 19
    scalar = int.from_bytes(private_key, "little") % 2**254 // 8 * 8 + 2**254
    point = int.from_bytes(public_key, "little") % 2**255

    def double(x, z):
        plus, minus = (x + z) ** 2, (x - z) ** 2
        return plus * minus % prime, (plus - minus) * (plus + 121665 * (plus - minus)) % prime

    low, high = (1, 0), (point, 1)
    for bit in f"{scalar:b}":
        (x1, z1), (x2, z2) = low, high
        both = (x1 * x2 - z1 * z2) ** 2 % prime, point * (x1 * z2 - z1 * x2) ** 2 % prime
        low, high = (both, double(*high)) if bit == "1" else (double(*low), both)
    if low[0] * low[1] == 0:
        sys.exit("a peer's public key is unusable")
    return (low[0] * pow(low[1], -1, prime) % prime).to_bytes(32, "little")


def chacha20_words(key, count):
    """RFC 8439 with a nonce of zeros and a counter from 0, read as little-endian 64-bit words."""
    columns = [(i, 4 + i, 8 + i, 12 + i) for i in range(4)]
    diagonals = [(i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4) for i in range(4)]
    words = []
    for block in range((count + 7) // 8):
        start = [*struct.unpack("<12I", b"expand 32-byte k" + key), block, 0, 0, 0]
        state = list(start)
        for a, b, c, d in 10 * (columns + diagonals):
            for total, addend, mixed, shift in ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)):
                state[total] = (state[total] + state[addend]) % 2**32
                bits = state[mixed] ^ state[total]
                state[mixed] = (bits << shift | bits >> (32 - shift)) % 2**32
        words += struct.unpack("<8Q", struct.pack("<16I", *((x + y) % 2**32 for x, y in zip(state, start))))
    return words[:count]


def pair_secrets(seat, private_key):
    """A sign and a secret for each peer."""
    own_id, privacy = seat["id"], seat["privacy"]
    if x25519(private_key, bytes([9])) != key_bytes(privacy["publicKey"]):
        sys.exit(f"this key is not the seat's, whose public half is {privacy['publicKey']}")
    pairs = []
    for peer in privacy["peers"]:
        extracted = hmac.digest(privacy["salt"].encode(), x25519(private_key, key_bytes(peer["publicKey"])), "sha256")
        label = "stackelgrid masks " + " ".join(sorted([own_id, peer["id"]]))
        pairs.append((1 if own_id < peer["id"] else -1, hmac.digest(extracted, label.encode() + b"\x01", "sha256")))
    return pairs


def masked_words(pairs, payload, watts):
    """`payload` is the request's bytes as they came."""
    digest = hashlib.sha256(b"[" + payload + b"]").hexdigest().encode()
    words = [max(value, 0) for value in watts] + [max(-value, 0) for value in watts] + [0]
    for sign, secret in pairs:
        masks = chacha20_words(hmac.digest(secret, digest, "sha256"), len(words))
        words = [(word + sign * mask) % 2**64 for word, mask in zip(words, masks)]
    return base64.b64encode(struct.pack(f"<{len(words)}Q", *words)).decode()


def reply_to(seat, pairs, request, payload):
    if "days" in seat and not is_agreed(seat, request):
        return {"type": "failure", "cause": "outside-terms"}
    if "privacy" in seat:
        return {"type": "masked", "words": masked_words(pairs, payload, watts_for(seat, request))}
    return {"type": "quantities", "watts": watts_for(seat, request)}


def serve(seat, pairs, connection):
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
            payload = stream.read(int(line.split()[-1]) + 2)[:-2]
            message = json.loads(payload)
            if message["type"] == "end":
                return say(type="status", status="ended")
            if message["type"] in ("tariff", "settlement"):
                say(request=message["id"], **reply_to(seat, pairs, message, payload))
    raise ConnectionError("the broker closed the connection")


def read_json(path):
    try:
        with open(path, encoding="utf-8") as file:
            return json.load(file)
    except (OSError, ValueError) as error:
        sys.exit(f"cannot read {path}: {error}")


def main(seat_file, key_file=None):
    seat = read_json(seat_file)
    if "privacy" in seat and not key_file:
        sys.exit("this seat is in secure-sum mode; name your key file after it")
    pairs = pair_secrets(seat, key_bytes(read_json(key_file)["privateKey"])) if "privacy" in seat else []
    if "tls" in seat["broker"]:
        sys.exit("this seat needs TLS, which this example does not speak")
    server = urlsplit(seat["broker"]["servers"][0])
    for _ in range(PATIENCE_SECONDS):
        try:
            with socket.create_connection((server.hostname, server.port), PATIENCE_SECONDS) as connection:
                return serve(seat, pairs, connection)
        except ConnectionError:
            time.sleep(1)
    sys.exit(f"cannot reach the broker at {server.netloc}")


if __name__ == "__main__":
    main(*sys.argv[1:] if len(sys.argv) in (2, 3) else sys.exit(__doc__))
