FROM python:3.12-slim AS build
RUN python -m venv /opt/convecta
COPY requirements.txt .
RUN /opt/convecta/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . /source
RUN /opt/convecta/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.12-slim
COPY --from=build /opt/convecta /opt/convecta
RUN useradd --system --uid 10001 --create-home convecta && install -d -m 700 -o convecta /data
ENV PATH=/opt/convecta/bin:$PATH CONVECTA_DATA=/data PYTHONUNBUFFERED=1
USER convecta
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["convecta", "serve", "--host", "0.0.0.0", "--port", "8000"]
