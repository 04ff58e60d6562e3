<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.memdet</groupId>
    <artifactId>memdet-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>memdet-bindings</artifactId>
  <description>jextract's bindings to BLAS, LAPACK and the C library</description>

  <properties>
    <spotless.skip>true</spotless.skip>
    <doclint>none</doclint>
  </properties>
</project>
