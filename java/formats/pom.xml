<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.memdet</groupId>
    <artifactId>memdet-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>memdet-formats</artifactId>
  <description>Readers for the files that matrices are saved in</description>

  <dependencies>
    <dependency>
      <groupId>dev.memdet</groupId>
      <artifactId>memdet-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.memdet</groupId>
      <artifactId>memdet-core</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
